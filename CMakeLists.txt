cmake_minimum_required(VERSION 3.20)
project(grapeshot LANGUAGES CXX)

option(GRAPESHOT_WERROR "Treat compiler warnings as errors" OFF)
option(GRAPESHOT_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(GRAPESHOT_REQUIRE_JAVA "Fail if the jars can't be built" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/OpenMP.cmake)
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB core_sources CONFIGURE_DEPENDS native/*/*.cpp native/algorithms/*/*.cpp)
# Not an archive, from which the linker would drop the kernels: nothing names them.
add_library(grapeshot_core OBJECT ${core_sources})
target_include_directories(grapeshot_core PUBLIC native native/include)
target_link_libraries(grapeshot_core PUBLIC OpenMP::OpenMP_CXX)
# Without fused multiply-add, x86-64 and arm64 round alike.
target_compile_options(grapeshot_core PUBLIC -Wall -Wextra -Wshadow -ffp-contract=off
                       $<$<BOOL:${GRAPESHOT_WERROR}>:-Werror>)
# Kernels join conditions with & on purpose, to save a branch.
target_compile_options(grapeshot_core PUBLIC
                       $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-bitwise-instead-of-logical>)
if(GRAPESHOT_SANITIZE)
  target_compile_options(grapeshot_core PUBLIC -O1 -g1 -D_GLIBCXX_ASSERTIONS
                         -fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
  target_link_options(grapeshot_core PUBLIC -fsanitize=address,undefined)
endif()

file(GLOB binding_sources CONFIGURE_DEPENDS native/bindings/python/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
target_link_libraries(_core PRIVATE grapeshot_core)
install(TARGETS _core DESTINATION graphscope)
# The headers that users' C++ apps include.
install(DIRECTORY native/include DESTINATION graphscope)

include(cmake/Java.cmake)
grapeshot_add_java(_core)

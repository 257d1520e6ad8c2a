# Finds OpenMP. Apple's compiler comes without it, and Homebrew keeps its libomp out of the folders
# that CMake searches.

if(APPLE AND NOT DEFINED OpenMP_ROOT AND NOT DEFINED ENV{OpenMP_ROOT})
  find_path(GRAPESHOT_LIBOMP include/omp.h NO_DEFAULT_PATH
            PATHS "$ENV{HOMEBREW_PREFIX}" /opt/homebrew /usr/local PATH_SUFFIXES opt/libomp)
  if(GRAPESHOT_LIBOMP)
    list(APPEND CMAKE_PREFIX_PATH "${GRAPESHOT_LIBOMP}")
  endif()
endif()

find_package(OpenMP)
if(NOT OpenMP_CXX_FOUND)
  message(FATAL_ERROR "The compiler has no OpenMP. On macOS run `brew install libomp`, and for "
                      "clang on Linux install libomp-dev; or set OpenMP_ROOT to libomp's folder.")
endif()

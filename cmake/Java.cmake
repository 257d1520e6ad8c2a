# Builds the Java modules and the JNI layer. Without a JDK or Maven it warns and goes on,
# unless GRAPESHOT_REQUIRE_JAVA is set.

function(grapeshot_add_java target)
  find_package(Java 17 QUIET COMPONENTS Development)
  find_program(GRAPESHOT_MAVEN mvn)
  if(Java_FOUND)
    file(REAL_PATH "${Java_JAVAC_EXECUTABLE}" javac)
    cmake_path(GET javac PARENT_PATH jdk_bin)
    find_path(GRAPESHOT_JNI jni.h HINTS "$ENV{JAVA_HOME}/include" "${jdk_bin}/../include")
  endif()
  if(NOT Java_FOUND OR NOT GRAPESHOT_JNI OR NOT GRAPESHOT_MAVEN)
    if(GRAPESHOT_REQUIRE_JAVA)
      message(FATAL_ERROR "The jars need Maven and a JDK of version 17 or later; install both.")
    endif()
    message(WARNING "Building without Java apps, which need Maven and a JDK of version 17 or later.")
    return()
  endif()

  execute_process(
    COMMAND "${GRAPESHOT_MAVEN}" --batch-mode --quiet -Dmaven.test.skip=true package
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    RESULT_VARIABLE failed)
  if(failed AND (GRAPESHOT_WERROR OR GRAPESHOT_REQUIRE_JAVA))
    message(FATAL_ERROR "Maven could not build the Java modules.")
  elseif(failed)
    message(WARNING "Building without Java apps, because Maven could not build the Java modules.")
    return()
  endif()

  file(GLOB jni_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/native/bindings/jni/*.cpp")
  string(TOLOWER "${CMAKE_SYSTEM_NAME}" system)
  target_sources(${target} PRIVATE ${jni_sources})
  target_include_directories(${target} SYSTEM PRIVATE "${GRAPESHOT_JNI}" "${GRAPESHOT_JNI}/${system}")
  target_compile_definitions(${target} PRIVATE GRAPESHOT_WITH_JAVA)
  install(FILES "${PROJECT_SOURCE_DIR}/java/grape-jdk/target/grape-jdk-0.1-shaded.jar"
          DESTINATION graphscope RENAME grape-jdk.jar)
  foreach(adapter grape-giraph grape-graphx)
    install(FILES "${PROJECT_SOURCE_DIR}/java/${adapter}/target/${adapter}-0.1.jar"
            DESTINATION graphscope RENAME ${adapter}.jar)
  endforeach()
endfunction()

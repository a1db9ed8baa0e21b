# Finds ANTLR's runtime and a tool that fits it. Gives ANTLR_COMMAND, ANTLR_INCLUDE and ANTLR_RUNTIME.
set(ANTLR_JAR "$ENV{ANTLR_JAR}" CACHE FILEPATH "ANTLR's complete jar, to use in place of antlr4")
if(NOT ANTLR_JAR)
  set(ANTLR_JAR "$ENV{ANTLR_JAR}" CACHE FILEPATH "" FORCE)
endif()
find_path(ANTLR_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
find_library(ANTLR_RUNTIME antlr4-runtime REQUIRED)
if(ANTLR_JAR)
  find_program(ANTLR_JAVA java REQUIRED)
  set(ANTLR_COMMAND ${ANTLR_JAVA} -jar ${ANTLR_JAR})
else()
  find_program(ANTLR antlr4 REQUIRED)
  set(ANTLR_COMMAND ${ANTLR})
endif()

execute_process(COMMAND ${ANTLR_COMMAND} OUTPUT_VARIABLE banner ERROR_VARIABLE banner)
if(NOT banner MATCHES "Version ([0-9.]+)")
  message(FATAL_ERROR "The ANTLR tool does not start. It said: ${banner}")
endif()
set(tool ${CMAKE_MATCH_1})

# Version 4.10 changed the form of a parser's tables. `runtime` is the last release that is like the
# installed one: older runtimes state their version in no header.
set(runtime 4.9.3)
if(EXISTS ${ANTLR_INCLUDE}/atn/SerializedATNView.h)
  set(runtime 4.10.1)
endif()
if(EXISTS ${ANTLR_INCLUDE}/Version.h)
  file(STRINGS ${ANTLR_INCLUDE}/Version.h stated REGEX "define ANTLRCPP_VERSION_(MAJOR|MINOR|PATCH) ")
  string(REGEX MATCHALL "[0-9]+" stated "${stated}")
  list(JOIN stated . stated)
  if(stated VERSION_GREATER runtime)
    set(runtime ${stated})
  endif()
endif()
if((tool VERSION_LESS 4.10 AND runtime VERSION_GREATER_EQUAL 4.10) OR
   (runtime VERSION_LESS 4.10 AND tool VERSION_GREATER_EQUAL 4.10))
  message(FATAL_ERROR
    "The ANTLR tool is version ${tool}, and its parsers do not work with the runtime in "
    "${ANTLR_INCLUDE}. Download\n"
    "  https://www.antlr.org/download/antlr-${runtime}-complete.jar\n"
    "and run the same command again, after\n"
    "  export ANTLR_JAR=/the/full/path/of/antlr-${runtime}-complete.jar\n")
endif()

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

# Only runtimes from 4.10 on state their version in a header. Those before it take the parsers of
# any tool before it, and the later ones take none of these.
set(runtime 4.9.3)
if(EXISTS ${ANTLR_INCLUDE}/Version.h)
  file(STRINGS ${ANTLR_INCLUDE}/Version.h runtime REGEX "define ANTLRCPP_VERSION_(MAJOR|MINOR|PATCH) ")
  string(REGEX MATCHALL "[0-9]+" runtime "${runtime}")
  list(JOIN runtime . runtime)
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

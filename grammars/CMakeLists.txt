include(${PROJECT_SOURCE_DIR}/cmake/antlr.cmake)

# Each language has a grammar NAME.g4 whose start rule is `file`, and a declaration of
# grammars::language::NAME as in syntax.hpp. The others import Arithmetic.g4.
file(GLOB grammars CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.g4)
list(REMOVE_ITEM grammars Arithmetic.g4)

# Starting Java, and compiling the runtime's headers, cost more than any one grammar: each is done once.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
foreach(grammar ${grammars})
  get_filename_component(language ${grammar} NAME_WE)
  foreach(ending Lexer.cpp Lexer.h Parser.cpp Parser.h)
    list(APPEND outputs ${generated}/${language}${ending})
  endforeach()
  configure_file(language.cpp.in ${generated}/${language}.cpp)
  string(APPEND includes "#include \"${language}.cpp\"\n")
endforeach()
add_custom_command(OUTPUT ${outputs} DEPENDS ${grammars} Arithmetic.g4 ${ANTLR_JAR} VERBATIM
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} COMMENT "Generating the parsers"
  COMMAND ${ANTLR_COMMAND} -Dlanguage=Cpp -no-listener -Werror -Xexact-output-dir -o ${generated}
          ${grammars})
file(CONFIGURE OUTPUT ${generated}/parsers.cpp CONTENT "${includes}")
set_source_files_properties(${outputs} PROPERTIES HEADER_FILE_ONLY ON)
# A parser spends its time in the runtime, so its own code needs little optimising.
set_source_files_properties(${generated}/parsers.cpp PROPERTIES OBJECT_DEPENDS "${outputs}"
                            COMPILE_OPTIONS "-fno-char8_t;-w;-Og")
set_source_files_properties(tokens.cpp PROPERTIES INCLUDE_DIRECTORIES ${generated}
                            OBJECT_DEPENDS "${outputs}" COMPILE_OPTIONS "-w")

anima_library(anima_grammars
  FOLDERS .
  SOURCES ${generated}/parsers.cpp ${outputs}
  PUBLIC anima_base
  PRIVATE ${ANTLR_RUNTIME})
target_include_directories(anima_grammars SYSTEM PRIVATE ${ANTLR_INCLUDE})

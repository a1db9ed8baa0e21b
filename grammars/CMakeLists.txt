find_program(ANTLR antlr4 REQUIRED)
find_path(ANTLR_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
find_library(ANTLR_RUNTIME antlr4-runtime REQUIRED)

# Each language has a grammar NAME.g4 whose start rule is `file`, and an entry in syntax.hpp.
set(languages Nifs Fractint Rewriting Formulas Worksheet Settings Collage EisenScript Turmite
              TurmiteTable Vehicle Behaviour)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
foreach(language ${languages})
  set(outputs ${generated}/${language}Lexer.cpp ${generated}/${language}Parser.cpp)
  add_custom_command(OUTPUT ${outputs} DEPENDS ${language}.g4 Arithmetic.g4 VERBATIM
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${ANTLR} -Dlanguage=Cpp -no-listener -Werror -Xexact-output-dir -o ${generated}
            ${language}.g4)
  configure_file(language.cpp.in ${generated}/${language}.cpp)
  set_source_files_properties(${generated}/${language}.cpp PROPERTIES OBJECT_DEPENDS "${outputs}"
                              COMPILE_OPTIONS "-fno-char8_t;-w;-O1")
  set_source_files_properties(${outputs} PROPERTIES HEADER_FILE_ONLY ON)
  list(APPEND parsers ${generated}/${language}.cpp ${outputs})
endforeach()

anima_library(anima_grammars
  FOLDERS .
  SOURCES ${parsers}
  PUBLIC anima_base
  PRIVATE ${ANTLR_RUNTIME})
target_include_directories(anima_grammars SYSTEM PRIVATE ${ANTLR_INCLUDE})

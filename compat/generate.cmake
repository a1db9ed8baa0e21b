# Writes the headers that other projects compile against: the public ones, the released ones under
# their old paths and with their old names, and all that those include. Our own code never sees them.
#
#   cmake -DTOP=SOURCE_FOLDER -DOUT=BUILD_FOLDER -P generate.cmake
#
# A file is touched only if its text changes, so that nothing is compiled again without need.
cmake_minimum_required(VERSION 3.22)

# The text of each header is a global property, named by its path. These read and write it.
function(text_of header variable)
  get_property(known GLOBAL PROPERTY ${header} SET)
  if(known)
    get_property(text GLOBAL PROPERTY ${header})
  else()
    file(READ ${TOP}/${header} text)
  endif()
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

function(set_text header text)
  set_property(GLOBAL PROPERTY ${header} "${text}")
endfunction()

function(public)
  set_property(GLOBAL APPEND PROPERTY wanted ${ARGN})
endfunction()

function(old_code header code)
  text_of(${header} text)
  set_text(${header} "${text}${code}\n")
endfunction()

function(released header)
  cmake_parse_arguments(ARG "" MOVED_TO INCLUDES ${ARGN})
  public(${header})
  if(ARG_MOVED_TO)
    set_text(${header} "#pragma once\n\n#include \"${ARG_MOVED_TO}\"\n")
  endif()
  text_of(${header} text)
  foreach(included ${ARG_INCLUDES})
    if(NOT included MATCHES "^<")
      set(included "\"${included}\"")
    endif()
    string(FIND "${text}" "#include ${included}" at)
    if(at EQUAL -1)
      old_code(${header} "#include ${included}  // As in version 0.1.0.")
    endif()
  endforeach()
endfunction()

function(moved_names header old new)
  foreach(name ${ARGN})
    old_code(${header} "namespace ${old} { using ${new}::${name}; }")
  endforeach()
endfunction()

function(renamed_type header namespace old new)
  old_code(${header} "namespace ${namespace} { using ${old} = ${new}; }")
endfunction()

function(old_spelling header new old)
  text_of(${header} text)
  string(FIND "${text}" "${new}" at)
  if(at EQUAL -1)
    message(FATAL_ERROR "compat/names.cmake expects '${new}' in ${header}")
  endif()
  string(REPLACE "${new}" "${old}" text "${text}")
  set_text(${header} "${text}")
endfunction()

function(old_member header class declaration)
  text_of(${header} text)
  if(NOT text MATCHES "\nclass ${class} [^{;]*{\n public:\n")
    message(FATAL_ERROR "compat/names.cmake expects the class ${class} in ${header}")
  endif()
  old_spelling(${header} "${CMAKE_MATCH_0}"
               "${CMAKE_MATCH_0}  /// As in version 0.1.0.\n  ${declaration}\n")
endfunction()

function(write_if_changed path text)
  if(EXISTS ${path})
    file(READ ${path} before)
    if(before STREQUAL text)
      return()
    endif()
  endif()
  file(WRITE ${path} "${text}")
endfunction()

foreach(table public headers names)
  include(${CMAKE_CURRENT_LIST_DIR}/${table}.cmake)
endforeach()

get_property(wanted GLOBAL PROPERTY wanted)
set(headers "")
set(everything "")
while(wanted)
  list(POP_FRONT wanted header)
  if(NOT header IN_LIST headers)
    list(APPEND headers ${header})
    text_of(${header} text)
    string(APPEND everything "${text}")
    string(REGEX MATCHALL "\n#include \"[^\"]+" included "${text}")
    list(TRANSFORM included REPLACE "\n#include \"" "")
    list(APPEND wanted ${included})
  endif()
endwhile()

# Every library of operators carries a digest of these headers, and the arranger has its own.
string(SHA1 digest "${everything}")
set(mark "\"AnimaLab headers ${digest}\"")
write_if_changed(${OUT}/digest/arranger/engine/headers_digest.hpp
                 "#pragma once\n\n#define ANIMA_HEADERS_DIGEST ${mark}\n")
old_code(arranger/engine/operator.hpp "
/// The arranger loads only libraries that were built against the same headers as itself.
extern \"C\" [[gnu::weak, gnu::used, gnu::visibility(\"default\")]] const char anima_headers_digest[] =
    ${mark};")

set(tree ${OUT}/include/animalab)
file(GLOB_RECURSE present RELATIVE ${tree} ${tree}/*)
list(REMOVE_ITEM present ${headers})
foreach(header ${present})
  file(REMOVE ${tree}/${header})
endforeach()
foreach(header ${headers})
  text_of(${header} text)
  write_if_changed(${tree}/${header} "${text}")
endforeach()

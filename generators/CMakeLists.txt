anima_library(anima_kit
  SOURCES kit/collection.cpp kit/destination.cpp kit/generator.cpp kit/pacer.cpp kit/session.cpp
          kit/shapes.cpp kit/stage.cpp
          kit/rewriting/draw.cpp kit/rewriting/reader.cpp kit/rewriting/system.cpp
          kit/rewriting/word.cpp
  PUBLIC anima_scene)

# anima_generator(KIND file...) makes anima-KIND from KIND/main.cpp and a library of the files.
function(anima_generator kind)
  list(TRANSFORM ARGN PREPEND ${kind}/)
  anima_library(anima_${kind} SOURCES ${ARGN} PUBLIC anima_kit)
  anima_program(anima-${kind} SOURCES ${kind}/main.cpp LINK anima_${kind})
endfunction()

anima_generator(chaincode chaincode.cpp)
anima_generator(nifs fractint.cpp network.cpp reader.cpp)
add_custom_command(TARGET anima-nifs POST_BUILD VERBATIM
  COMMAND ${CMAKE_COMMAND} -E create_symlink anima-nifs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/nifsgen)

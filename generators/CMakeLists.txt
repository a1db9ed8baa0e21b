anima_library(anima_kit
  SOURCES kit/collection.cpp kit/destination.cpp kit/generator.cpp kit/pacer.cpp kit/session.cpp
          kit/settings.cpp kit/shapes.cpp kit/stage.cpp kit/watcher.cpp
          kit/rewriting/draw.cpp kit/rewriting/reader.cpp kit/rewriting/system.cpp
          kit/rewriting/word.cpp
  PUBLIC anima_scene)

# anima_generator(KIND file...) makes anima-KIND from KIND/main.cpp and a library of the files.
function(anima_generator kind)
  list(TRANSFORM ARGN PREPEND ${kind}/)
  anima_library(anima_${kind} SOURCES ${ARGN} PUBLIC anima_kit)
  anima_program(anima-${kind} SOURCES ${kind}/main.cpp LINK anima_${kind})
  set_property(GLOBAL APPEND PROPERTY ANIMA_GENERATORS anima-${kind})
endfunction()

anima_generator(chaincode chaincode.cpp)
anima_generator(nifs fractint.cpp network.cpp nifs.cpp reader.cpp)
add_custom_command(TARGET anima-nifs POST_BUILD VERBATIM
  COMMAND ${CMAKE_COMMAND} -E create_symlink anima-nifs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/nifsgen)
anima_generator(collage algebra.cpp collage.cpp derivation.cpp parts.cpp schedule.cpp
                transducer.cpp tree_grammar.cpp eisen/colour_names.cpp eisen/derive.cpp
                eisen/preprocess.cpp eisen/reader.cpp eisen/step.cpp)
anima_generator(turmite cells.cpp colony.cpp colony_reader.cpp machine.cpp region.cpp
                simulation.cpp table.cpp tags.cpp turmite.cpp)
anima_generator(lsystem fractint.cpp lsystem.cpp stems.cpp turtle.cpp)
anima_generator(terrain reader.cpp scatter.cpp surface.cpp terrain.cpp)
anima_generator(vehicle assembly.cpp collada.cpp collada_document.cpp gltf.cpp items.cpp model.cpp
                program.cpp vehicle.cpp workshop.cpp)
find_package(pugixml REQUIRED)
pkg_check_modules(TINYGLTF REQUIRED IMPORTED_TARGET tinygltf)
target_link_libraries(anima_vehicle PRIVATE pugixml::pugixml PkgConfig::TINYGLTF)

if(ANIMA_TESTS)
  anima_program(tower SOURCES ../examples/generator/tower.cpp LINK anima_kit)
endif()

anima_library(anima_kit
  FOLDERS kit kit/rewriting kit/tracing
  PUBLIC anima_scene)

# anima_generator(KIND [subfolder...]) makes anima-KIND from KIND/main.cpp and a library of the rest.
function(anima_generator kind)
  list(TRANSFORM ARGN PREPEND ${kind}/)
  anima_library(anima_${kind} FOLDERS ${kind} ${ARGN} PUBLIC anima_kit)
  anima_program(anima-${kind} SOURCES ${kind}/main.cpp LINK anima_${kind})
  set_property(GLOBAL APPEND PROPERTY ANIMA_GENERATORS anima-${kind})
endfunction()

anima_generator(chaincode)
anima_generator(nifs)
add_custom_command(TARGET anima-nifs POST_BUILD VERBATIM
  COMMAND ${CMAKE_COMMAND} -E create_symlink anima-nifs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/nifsgen
  COMMAND ${CMAKE_COMMAND} -E create_symlink anima-nifs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/nifsgen2)
anima_generator(collage eisen)
anima_generator(turmite)
anima_generator(lsystem cpfg)
anima_generator(terrain)
anima_generator(vehicle)
find_package(pugixml REQUIRED)
pkg_check_modules(TINYGLTF REQUIRED IMPORTED_TARGET tinygltf)
target_link_libraries(anima_vehicle PRIVATE pugixml::pugixml PkgConfig::TINYGLTF)

if(ANIMA_TESTS)
  anima_program(tower SOURCES ../examples/generator/tower.cpp LINK anima_kit)
endif()

anima_program(anima SOURCES anima.cpp scene_commands.cpp LINK anima_scene)

# Without OpenVDB everything else is built, and --solid joins only boxes.
find_library(OPENVDB_LIBRARY openvdb)
find_path(OPENVDB_HEADERS openvdb/openvdb.h)
find_package(TBB QUIET)
find_library(IMATH_LIBRARY Imath)
if(OPENVDB_LIBRARY AND OPENVDB_HEADERS AND TBB_FOUND AND IMATH_LIBRARY)
  anima_program(anima-voxels SOURCES voxels.cpp
                LINK anima_base ${OPENVDB_LIBRARY} TBB::tbb ${IMATH_LIBRARY})
  target_include_directories(anima-voxels SYSTEM PRIVATE ${OPENVDB_HEADERS})
  # The work is done by the library's own instances of its templates.
  target_compile_options(anima-voxels PRIVATE -O1)
  set_target_properties(anima-voxels PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
else()
  message(WARNING "OpenVDB was not found, so --solid will join only boxes")
endif()

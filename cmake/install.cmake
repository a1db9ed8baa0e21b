# The installed tree, which can be moved, and the Debian packages: one for each component.
include(CMakePackageConfigHelpers)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)
find_program(HELP2MAN help2man)

function(anima_install_programs component)
  install(TARGETS ${ARGN} DESTINATION bin COMPONENT ${component})
  foreach(program ${ARGN})
    install(FILES ${packaging}/completion.bash RENAME ${program}
            DESTINATION share/bash-completion/completions COMPONENT ${component})
    if(HELP2MAN)
      add_custom_command(OUTPUT ${program}.1 DEPENDS ${program} VERBATIM
        COMMAND ${HELP2MAN} --no-info --source=AnimaLab "--name=a program of AnimaLab"
                --version-string=${PROJECT_VERSION} -o ${program}.1 $<TARGET_FILE:${program}>)
      add_custom_target(man-${program} ALL DEPENDS ${program}.1)
      install(FILES ${PROJECT_BINARY_DIR}/${program}.1 DESTINATION share/man/man1
              COMPONENT ${component})
    endif()
  endforeach()
endfunction()

get_property(generators GLOBAL PROPERTY ANIMA_GENERATORS)
anima_install_programs(server anima anima-run anima-render ${generators})
if(TARGET anima-voxels)
  anima_install_programs(server anima-voxels)
endif()
install(FILES ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/nifsgen ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/nifsgen2
        DESTINATION bin COMPONENT server)
install(FILES ${ANIMA_READS_FILES} DESTINATION share/animalab/generators COMPONENT server)
install(DIRECTORY examples DESTINATION share/animalab COMPONENT server
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/animalab COMPONENT server)
install(FILES README.md LICENSE DESTINATION share/doc/animalab COMPONENT server)
install(FILES ${packaging}/animalab.vim DESTINATION share/vim/vimfiles/syntax COMPONENT server)
install(FILES ${packaging}/animalab-detect.vim DESTINATION share/vim/vimfiles/ftdetect
        COMPONENT server)

if(ANIMA_GRAPHICS)
  anima_install_programs(desktop anima-viewer anima-arranger)
  install(FILES ${packaging}/animalab.desktop ${packaging}/animalab-arranger.desktop
          DESTINATION share/applications COMPONENT desktop)
endif()
if(TARGET anima_oni_java)
  install(TARGETS anima_oni_java DESTINATION lib COMPONENT java)
  install(FILES ${PROJECT_BINARY_DIR}/lib/animalab.jar DESTINATION share/java COMPONENT java)
endif()

install(TARGETS anima_oni anima_oni_c anima_base anima_grammars anima_scene anima_kit EXPORT AnimaLab
        ARCHIVE DESTINATION lib COMPONENT dev
        LIBRARY DESTINATION lib COMPONENT server NAMELINK_COMPONENT dev)
install(DIRECTORY ${ANIMA_OUTSIDE_HEADERS} DESTINATION include COMPONENT dev)
install(EXPORT AnimaLab NAMESPACE AnimaLab:: FILE AnimaLabTargets.cmake
        DESTINATION lib/cmake/AnimaLab COMPONENT dev)
write_basic_package_version_file(AnimaLabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${packaging}/AnimaLabConfig.cmake ${PROJECT_BINARY_DIR}/AnimaLabConfigVersion.cmake
        DESTINATION lib/cmake/AnimaLab COMPONENT dev)
foreach(name anima-oni anima-kit)
  configure_file(${packaging}/${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION lib/pkgconfig COMPONENT dev)
endforeach()

set(server "animalab-server (= ${PROJECT_VERSION})")
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_NAME animalab)
set(CPACK_PACKAGE_CONTACT "The AnimaLab developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "grows 3D worlds from grammars")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_SERVER_PACKAGE_RECOMMENDS
    "openssh-client, ffmpeg, avahi-daemon, libavahi-client3, fonts-dejavu-core")
set(CPACK_DEBIAN_SERVER_DESCRIPTION "The generators, anima-run and anima-render, without Qt or OpenGL.")
set(CPACK_DEBIAN_DESKTOP_PACKAGE_NAME animalab)
set(CPACK_DEBIAN_DESKTOP_DESCRIPTION "The viewer and the worksheet editor.")
# These are loaded at run time, where dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_DESKTOP_PACKAGE_DEPENDS
    "${server}, libegl1, libgl1, libgl1-mesa-dri, qt6-qpa-plugins, fonts-dejavu-core")
set(CPACK_DEBIAN_DESKTOP_PACKAGE_RECOMMENDS "ffmpeg, xdg-utils")
set(CPACK_DEBIAN_DEV_DESCRIPTION "Headers and libraries for new generators and operators.")
set(boost ${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR})
string(JOIN ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS ${server} pkg-config libantlr4-runtime-dev
       libboost${boost}-dev libboost-filesystem${boost}-dev libeigen3-dev libfmt-dev libcli11-dev
       nlohmann-json3-dev libstb-dev libpng-dev)
set(CPACK_DEBIAN_JAVA_DESCRIPTION "ONI for Java.")
set(CPACK_DEBIAN_JAVA_PACKAGE_DEPENDS "${server}, java17-runtime-headless")
set(CPACK_DEBIAN_JAVA_PACKAGE_SHLIBDEPS OFF)
include(CPack)

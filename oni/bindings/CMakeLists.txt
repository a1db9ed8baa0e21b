add_library(anima_oni_c SHARED connection.cpp c/oni.cpp c/lists.cpp)
anima_configure(anima_oni_c)
anima_export_name(anima_oni_c)
target_link_libraries(anima_oni_c PRIVATE anima_oni)
target_include_directories(anima_oni_c INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/c>
                           $<INSTALL_INTERFACE:include/animalab/oni/bindings/c>)
set_target_properties(anima_oni_c PROPERTIES OUTPUT_NAME anima-oni SOVERSION 0
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_package(Java 17 QUIET COMPONENTS Development)
find_package(JNI QUIET COMPONENTS JVM)
if(NOT ANIMA_JAVA OR NOT Java_FOUND OR NOT JAVA_INCLUDE_PATH)
  return()
endif()
include(UseJava)
add_library(anima_oni_java MODULE java/native.cpp)
anima_configure(anima_oni_java)
target_include_directories(anima_oni_java SYSTEM PRIVATE ${JAVA_INCLUDE_PATH} ${JAVA_INCLUDE_PATH2})
target_link_libraries(anima_oni_java PRIVATE anima_oni_c fmt::fmt)
set_target_properties(anima_oni_java PROPERTIES OUTPUT_NAME anima-oni-java INSTALL_RPATH $ORIGIN
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_JAVA_COMPILE_FLAGS -Xlint:all)
add_jar(animalab_jar OUTPUT_NAME animalab OUTPUT_DIR ${PROJECT_BINARY_DIR}/lib
        SOURCES java/animalab/Connection.java java/animalab/Matrix.java
                java/animalab/OniException.java java/animalab/Receiver.java
                java/animalab/Point.java java/animalab/ConnectionFailedException.java
                java/animalab/ConnectionBrokenException.java java/animalab/SendFailedException.java)

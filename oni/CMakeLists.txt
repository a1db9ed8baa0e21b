anima_library(anima_oni
  FOLDERS . fast
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE Boost::headers Boost::filesystem ${CMAKE_DL_LIBS})
set_target_properties(anima_oni PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(anima_oni PRIVATE -fno-semantic-interposition)

add_subdirectory(bindings)

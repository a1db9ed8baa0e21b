find_package(Boost 1.81 REQUIRED COMPONENTS filesystem)
anima_library(anima_oni
  SOURCES base64.cpp channel.cpp child.cpp decode.cpp encode.cpp frames.cpp link.cpp loop.cpp
          names.cpp tcp.cpp token.cpp values.cpp
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE Boost::headers Boost::filesystem)

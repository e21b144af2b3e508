# A project of its own, which links the core as any other would.
cmake_minimum_required(VERSION 3.20...4.0)
project(wavematch_example LANGUAGES CXX)

option(USE_INSTALLED "Link an installed wavematch, and do not build it here" OFF)
if(USE_INSTALLED)
  find_package(wavematch 1.0 REQUIRED)
else()
  add_subdirectory(../.. wavematch)
endif()

add_executable(spectrum spectrum.cpp)
target_link_libraries(spectrum PRIVATE wavematch::core)

enable_testing()
add_test(NAME example COMMAND spectrum)

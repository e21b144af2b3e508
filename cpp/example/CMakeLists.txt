# A project of its own, which links the core as any other would.
cmake_minimum_required(VERSION 3.20...4.0)
project(wavematch_example LANGUAGES CXX)

add_subdirectory(../.. wavematch)
add_executable(spectrum spectrum.cpp)
target_link_libraries(spectrum PRIVATE wavematch::core)

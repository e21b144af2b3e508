cmake_minimum_required(VERSION 3.20...4.0)
file(STRINGS python/wavematch/_version.py version REGEX "^__version__")
string(REGEX MATCH "[0-9]+(\\.[0-9]+)+" version "${version}")
project(wavematch VERSION ${version} LANGUAGES CXX)

option(WAVEMATCH_PYTHON "Build the Python extension" OFF)
# MinGW's OpenMP can hang a program whose own threads have used it and ended.
include(CMakeDependentOption)
cmake_dependent_option(WAVEMATCH_OPENMP "Use OpenMP where the compiler has it" ON "NOT MINGW" OFF)
option(WAVEMATCH_XSIMD "Use xsimd for the vector kernels" ON)
option(WAVEMATCH_TESTS "Build the C++ tests" OFF)
option(WAVEMATCH_WERROR "Treat warnings as errors" OFF)
option(WAVEMATCH_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(standalone OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT WAVEMATCH_PYTHON)
  set(standalone ON)
endif()
option(WAVEMATCH_INSTALL "Install the library, its headers and its CMake package" ${standalone})
if(standalone AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT WAVEMATCH_SANITIZE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(cpp/cmake/dependencies.cmake)

function(wavematch_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 /bigobj /utf-8 /D_CRT_SECURE_NO_WARNINGS
      $<$<BOOL:${WAVEMATCH_WERROR}>:/WX>)
  else()
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
      -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>
      $<$<BOOL:${WAVEMATCH_WERROR}>:-Werror>)
  endif()
  if(WAVEMATCH_SANITIZE)
    target_compile_options(${target} PUBLIC -fsanitize=address,undefined,float-cast-overflow
      -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/kernels/table\\.cpp$")
add_library(wavematch_core STATIC ${sources})
add_library(wavematch::core ALIAS wavematch_core)
wavematch_configure(wavematch_core)
target_include_directories(wavematch_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
target_link_libraries(wavematch_core PUBLIC Eigen3::Eigen)
target_compile_definitions(wavematch_core PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
target_link_libraries(wavematch_core PRIVATE Threads::Threads)
set(uses_openmp OFF)
if(WAVEMATCH_OPENMP AND OpenMP_CXX_FOUND)
  set(uses_openmp ON)
  target_link_libraries(wavematch_core PRIVATE OpenMP::OpenMP_CXX)
endif()
# Eigen's headers take much of each file's time. A compiler cache does better without this.
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  target_precompile_headers(wavematch_core PRIVATE <Eigen/Core>)
endif()
include(cpp/cmake/kernels.cmake)

if(WAVEMATCH_PYTHON)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${bindings})
  wavematch_configure(_core)
  # As one unit they compile in half the time, most of which goes on pybind11's headers.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(_core PRIVATE wavematch::core)
  install(TARGETS _core DESTINATION wavematch)
endif()

if(WAVEMATCH_INSTALL)
  include(cpp/cmake/install.cmake)
endif()

if(WAVEMATCH_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()

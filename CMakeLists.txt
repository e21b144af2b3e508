cmake_minimum_required(VERSION 3.20...4.0)
project(wavematch LANGUAGES CXX)

option(WAVEMATCH_PYTHON "Build the Python extension" OFF)
option(WAVEMATCH_OPENMP "Use OpenMP where the compiler has it" ON)
option(WAVEMATCH_TESTS "Build the C++ tests" OFF)
option(WAVEMATCH_WERROR "Treat warnings as errors" OFF)
option(WAVEMATCH_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(WAVEMATCH_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
      "from importlib.metadata import distribution as d; print(d('cmeel-eigen').locate_file('cmeel.prefix'))"
    OUTPUT_VARIABLE eigen_from_pypi OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE HINTS ${eigen_from_pypi})
endif()

function(wavematch_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 $<$<BOOL:${WAVEMATCH_WERROR}>:/WX>)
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

add_library(wavematch_core STATIC
  cpp/src/bank.cpp
  cpp/src/finite_difference.cpp
  cpp/src/instructions.cpp
  cpp/src/orbit.cpp
  cpp/src/oscillator.cpp
  cpp/src/parallel.cpp
  cpp/src/peak_jacobian.cpp
  cpp/src/rotd.cpp
  cpp/src/sweep.cpp
  cpp/src/tiled.cpp
  cpp/src/wavelets.cpp)
add_library(wavematch::core ALIAS wavematch_core)
wavematch_configure(wavematch_core)
target_include_directories(wavematch_core PUBLIC cpp/include)
target_link_libraries(wavematch_core PUBLIC Eigen3::Eigen)
target_compile_definitions(wavematch_core PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)

# One source, compiled for each instruction set. instructions.cpp chooses at run time.
function(wavematch_kernels name bytes)
  add_library(wavematch_${name} OBJECT cpp/src/kernels.cpp)
  wavematch_configure(wavematch_${name})
  target_compile_definitions(wavematch_${name} PRIVATE
    WAVEMATCH_KERNELS=${name}_kernels WAVEMATCH_BYTES=${bytes})
  target_compile_options(wavematch_${name} PRIVATE ${ARGN})
  target_sources(wavematch_core PRIVATE $<TARGET_OBJECTS:wavematch_${name}>)
endfunction()

wavematch_kernels(baseline 16)
wavematch_kernels(portable 64 -DWAVEMATCH_PLAIN)
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !defined(__x86_64__) || !defined(__GNUC__)
  #error
  #endif
  int main() { return __builtin_cpu_supports(\"avx512f\"); }" WAVEMATCH_X86_KERNELS)
if(WAVEMATCH_X86_KERNELS)
  wavematch_kernels(avx2 32 -mavx2 -mfma -ffp-contract=fast)
  wavematch_kernels(avx512 64 -mavx512f -mfma -ffp-contract=fast)
  target_compile_definitions(wavematch_core PRIVATE WAVEMATCH_X86_KERNELS)
endif()

if(WAVEMATCH_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
  find_package(Threads)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(wavematch_core PRIVATE OpenMP::OpenMP_CXX Threads::Threads)
  endif()
endif()

if(WAVEMATCH_PYTHON)
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core NO_EXTRAS
    cpp/bindings/bank.cpp
    cpp/bindings/jacobian.cpp
    cpp/bindings/machine.cpp
    cpp/bindings/module.cpp)
  wavematch_configure(_core)
  # As one unit they compile in half the time, most of which goes on pybind11's headers.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON)
  target_link_libraries(_core PRIVATE wavematch::core)
  install(TARGETS _core DESTINATION wavematch)
endif()

if(WAVEMATCH_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()

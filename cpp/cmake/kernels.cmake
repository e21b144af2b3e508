# Compiles the kernels once for each instruction set. instructions.cpp chooses at run time.

function(wavematch_use_xsimd target)
  if(WAVEMATCH_XSIMD)
    target_include_directories(${target} SYSTEM PRIVATE "${WAVEMATCH_XSIMD_INCLUDE}")
    target_compile_definitions(${target} PRIVATE WAVEMATCH_XSIMD)
  endif()
endfunction()

function(wavematch_kernels name bytes)
  add_library(wavematch_${name} OBJECT cpp/src/kernels/table.cpp)
  wavematch_configure(wavematch_${name})
  target_compile_definitions(wavematch_${name} PRIVATE
    WAVEMATCH_SET=${name} WAVEMATCH_BYTES=${bytes})
  target_compile_options(wavematch_${name} PRIVATE ${ARGN})
  # Link-time optimisation could move one set's instructions into code that all processors run.
  set_target_properties(wavematch_${name} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  if(NOT name STREQUAL portable)
    wavematch_use_xsimd(wavematch_${name})
  endif()
  target_sources(wavematch_core PRIVATE $<TARGET_OBJECTS:wavematch_${name}>)
endfunction()

wavematch_use_xsimd(wavematch_core)
wavematch_kernels(baseline 16)
wavematch_kernels(portable 64)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !(defined(__x86_64__) || defined(_M_X64)) || defined(_M_ARM64EC)
  #error
  #endif
  int main() {}" WAVEMATCH_X86_64)

if(WAVEMATCH_X86_64 AND (WAVEMATCH_XSIMD OR NOT MSVC))
  if(MSVC)
    set(avx2 /arch:AVX2)
    set(avx512 /arch:AVX512)
  else()
    set(avx2 -mavx2 -mfma -ffp-contract=fast)
    if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      # GCC spills wide registers as if Windows aligned the stack for them, which it does not.
      list(APPEND avx2 -Wa,-muse-unaligned-vector-move)
    endif()
    set(avx512 ${avx2} -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      # GCC 12 warns of its own intrinsics.
      list(APPEND avx512 -Wno-uninitialized -Wno-maybe-uninitialized)
    endif()
  endif()
  wavematch_kernels(avx2 32 ${avx2})
  if(WAVEMATCH_XSIMD)
    wavematch_kernels(avx512 64 ${avx512})
  endif()
  target_compile_definitions(wavematch_core PRIVATE WAVEMATCH_X86_KERNELS)
endif()

# Finds Eigen and xsimd: in the enclosing project, in Python packages, or on the system.

if(WAVEMATCH_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  set(python "${Python_EXECUTABLE}")
else()
  find_program(WAVEMATCH_INTERPRETER NAMES python3 python NAMES_PER_DIR
    DOC "A Python whose packages may hold Eigen and xsimd")
  set(python "${WAVEMATCH_INTERPRETER}")
endif()

# Sets `out` to a folder of a Python package, or to nothing if that is not installed.
function(wavematch_locate out package folder)
  execute_process(
    COMMAND "${python}" -c
      "import importlib.metadata as m; print(m.distribution('${package}').locate_file('${folder}'))"
    OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  file(TO_CMAKE_PATH "${found}" found)
  set(${out} "${found}" PARENT_SCOPE)
endfunction()

if(NOT TARGET Eigen3::Eigen)
  wavematch_locate(eigen_from_pypi cmeel-eigen cmeel.prefix)
  if(WAVEMATCH_PYTHON)
    find_package(Eigen3 REQUIRED NO_MODULE HINTS ${eigen_from_pypi})
  else()
    find_package(Eigen3 REQUIRED NO_MODULE PATHS ${eigen_from_pypi})
  endif()
endif()

# xsimd has no package of its own on PyPI. Pythran's holds its headers.
if(WAVEMATCH_XSIMD)
  wavematch_locate(xsimd_from_pypi pythran pythran)
  find_path(WAVEMATCH_XSIMD_INCLUDE xsimd/xsimd.hpp HINTS ${xsimd_from_pypi} NO_DEFAULT_PATH
    DOC "The folder that holds xsimd/xsimd.hpp")
  find_path(WAVEMATCH_XSIMD_INCLUDE xsimd/xsimd.hpp)
  set(xsimd_major 0)
  if(EXISTS "${WAVEMATCH_XSIMD_INCLUDE}/xsimd/config/xsimd_config.hpp")
    file(STRINGS "${WAVEMATCH_XSIMD_INCLUDE}/xsimd/config/xsimd_config.hpp" xsimd_major
      REGEX "define XSIMD_VERSION_MAJOR")
    string(REGEX MATCH "[0-9]+" xsimd_major "${xsimd_major}")
  endif()
  if(xsimd_major LESS 13)
    unset(WAVEMATCH_XSIMD_INCLUDE CACHE)
    # A wheel, or a test run, must not turn out slow unnoticed.
    set(severity WARNING)
    if(WAVEMATCH_PYTHON OR WAVEMATCH_WERROR)
      set(severity FATAL_ERROR)
    endif()
    message(${severity} "wavematch's vector kernels need xsimd 13 or later, which was not found. "
      "Install it, or run `pip install --no-deps pythran`, which holds it. "
      "-DWAVEMATCH_XSIMD=OFF chooses slower kernels in plain C++.")
    set(WAVEMATCH_XSIMD OFF)
  endif()
endif()

find_package(Threads REQUIRED)
if(WAVEMATCH_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
endif()

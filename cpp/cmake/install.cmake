# Installs the library, its headers, and what find_package(wavematch) reads.
include(CheckTypeSize)
include(CMakePackageConfigHelpers)
include(CMakePushCheckState)
include(GNUInstallDirs)

# types.hpp holds a program to the alignment that the library was built with.
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES Eigen3::Eigen)
set(CMAKE_EXTRA_INCLUDE_FILES Eigen/Core)
if(NOT CMAKE_CXX_FLAGS STREQUAL WAVEMATCH_PROBED_FLAGS)
  unset(HAVE_WAVEMATCH_EIGEN_PROBE CACHE)
  set(WAVEMATCH_PROBED_FLAGS "${CMAKE_CXX_FLAGS}" CACHE INTERNAL "")
endif()
check_type_size("char[1 + EIGEN_DEFAULT_ALIGN_BYTES]" WAVEMATCH_EIGEN_PROBE
  BUILTIN_TYPES_ONLY LANGUAGE CXX)
cmake_pop_check_state()
if(WAVEMATCH_EIGEN_PROBE)
  math(EXPR alignment "${WAVEMATCH_EIGEN_PROBE} - 1")
  target_compile_definitions(wavematch_core INTERFACE
    $<INSTALL_INTERFACE:WAVEMATCH_EIGEN_ALIGNMENT=${alignment}>)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/wavematch)
set_target_properties(wavematch_core PROPERTIES EXPORT_NAME core)
install(TARGETS wavematch_core EXPORT wavematch INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY cpp/include/wavematch TYPE INCLUDE)
install(EXPORT wavematch NAMESPACE wavematch:: FILE wavematchTargets.cmake
  DESTINATION ${package_folder})
install(FILES LICENSE NOTICE.md licenses/MPL-2.0.txt licenses/xsimd.txt
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/wavematch)

configure_file(cpp/cmake/wavematchConfig.cmake.in wavematchConfig.cmake @ONLY)
write_basic_package_version_file(wavematchConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/wavematchConfig.cmake" "${PROJECT_BINARY_DIR}/wavematchConfigVersion.cmake"
  DESTINATION ${package_folder})

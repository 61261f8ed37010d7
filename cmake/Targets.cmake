# The settings that every qdlab target shares.

set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# These are headers that only our own sources include.
# Eigen 5 does not call itself compatible with a request for 3.4, so the version is tested here.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "qdlab needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
endif()
find_package(Boost 1.74 REQUIRED CONFIG)

# Headers sit beside their sources and are included as "qdlab/<part>/<name>.h", here as installed.
set(QDLAB_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${QDLAB_INCLUDE_DIR}/qdlab)

# Intel's CPUs from Skylake to Comet Lake decode a loop afresh on every turn if one of its jumps
# crosses a 32-byte boundary. Without this padding, an unrelated edit can move a time by a fifth.
include(CheckCXXCompilerFlag)
set(QDLAB_PAD_JUMPS -Wa,-mbranches-within-32B-boundaries)
check_cxx_compiler_flag(${QDLAB_PAD_JUMPS} QDLAB_CAN_PAD_JUMPS)

function(qdlab_configure target)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME part)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${QDLAB_INCLUDE_DIR}/qdlab/${part} SYMBOLIC)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${QDLAB_INCLUDE_DIR}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # A fused multiply-add rounds once where the source rounds twice, and so changes iterates.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-fast-math -fno-math-errno
                         -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         $<$<BOOL:${QDLAB_WERROR}>:-Werror>)
  if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # It takes the sources that a unity file includes for headers.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
  # Eigen's vectorized sums depend on the CPU and on addresses, so ours is scalar. It also lives in
  # a namespace of its own, or the linker could swap its templates for a user's vectorized ones.
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_VECTORIZE Eigen=QdlabEigen)
  target_link_libraries(${target} PRIVATE fmt::fmt $<BUILD_INTERFACE:Eigen3::Eigen>
                                          $<BUILD_INTERFACE:Boost::headers>)
endfunction()

# qdlab_library(<part> [EXCEPT <regex>] [HEADERS <public header>...]) makes qdlab_<part> from the
# sources in this folder and below it, less the tests and fuzz targets.
function(qdlab_library part)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EXCEPT" "HEADERS")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
  list(FILTER sources EXCLUDE REGEX "(_test|fuzz)\\.cc$|^testdata/")
  if(arg_EXCEPT)
    list(FILTER sources EXCLUDE REGEX ${arg_EXCEPT})
  endif()
  add_library(qdlab_${part} STATIC ${sources})
  qdlab_configure(qdlab_${part})
  list(TRANSFORM arg_HEADERS PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  # Users may link it into a shared library, such as a Python module.
  set_target_properties(qdlab_${part} PROPERTIES PUBLIC_HEADER "${arg_HEADERS}"
                        POSITION_INDEPENDENT_CODE ON)
  target_compile_options(qdlab_${part} PRIVATE -fno-semantic-interposition)
  if(QDLAB_CAN_PAD_JUMPS)
    target_compile_options(qdlab_${part} PRIVATE ${QDLAB_PAD_JUMPS})
  endif()
  # The solver's loops over short rows and long vectors gain from -O3, which changes no bit. The
  # other parts would only take longer to compile.
  if(part STREQUAL core)
    target_compile_options(qdlab_core PRIVATE $<$<CONFIG:Release>:-O3>)
  endif()
  # Under the sanitizers, optimizing takes longer than it saves in all but the numerical parts.
  if(CMAKE_BUILD_TYPE STREQUAL Sanitize AND part MATCHES "^(core|model|fit)$")
    target_compile_options(qdlab_${part} PRIVATE -O1)
  endif()
endfunction()

if(QDLAB_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  # The system's Python comes first, since it is the one that sees Debian's h5py and pandas.
  find_program(QDLAB_PYTHON python3 HINTS /usr/bin REQUIRED)
endif()

# qdlab_tests(<part>) makes the program <part>_test, linked to qdlab_<part>, from the files
# *_test.cc in this folder and below it.
function(qdlab_tests part)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cc)
  if(NOT QDLAB_TESTS OR NOT sources)
    return()
  endif()
  add_executable(${part}_test ${sources})
  qdlab_configure(${part}_test)
  # Optimizing GoogleTest's macros would double the build time.
  target_compile_options(${part}_test PRIVATE -O0)
  target_compile_definitions(${part}_test PRIVATE QDLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${part}_test PRIVATE qdlab_${part} GTest::gtest_main)
  add_test(NAME ${part} COMMAND ${part}_test --gtest_brief=1)
endfunction()

# qdlab_fuzzer(<part>) makes <part>_fuzz from fuzz.cc, on request. tools/fuzz.sh builds and runs it.
function(qdlab_fuzzer part)
  if(QDLAB_TESTS AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_executable(${part}_fuzz EXCLUDE_FROM_ALL fuzz.cc)
    qdlab_configure(${part}_fuzz)
    target_link_libraries(${part}_fuzz PRIVATE qdlab_${part} -fsanitize=fuzzer)
  endif()
endfunction()

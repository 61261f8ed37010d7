find_package(benchmark REQUIRED)

# The peers below are optional: a benchmark leaves out the comparison with one that is missing.
# qpOASES and ProxQP come from conda-forge; see docs/performance.md.
set(QDLAB_QP_PEERS "$ENV{QDLAB_QP_PEERS}" CACHE PATH "A prefix that holds qpOASES and ProxSuite")
find_path(QPOASES_INCLUDE_DIR qpOASES.hpp HINTS ${QDLAB_QP_PEERS}/include)
find_library(QPOASES_LIBRARY qpOASES HINTS ${QDLAB_QP_PEERS}/lib)
find_path(PROXSUITE_INCLUDE_DIR proxsuite/proxqp/dense/dense.hpp HINTS ${QDLAB_QP_PEERS}/include)
find_path(GLPK_INCLUDE_DIR glpk.h)
find_library(GLPK_LIBRARY glpk)

add_library(bench_support STATIC EXCLUDE_FROM_ALL measure.cc recorded_qps.cc)
qdlab_configure(bench_support)
target_link_libraries(bench_support PUBLIC qdlab_experiments qdlab_fit)
target_compile_definitions(bench_support PUBLIC QDLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           QDLAB_PROGRAM="${PROJECT_BINARY_DIR}/qdlab")

# `make -f Makefile.experiments bench` runs each without arguments.
add_custom_target(benchmarks DEPENDS qdlab)
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_bench.cc)
list(TRANSFORM programs REPLACE "_bench\\.cc$" "")
foreach(name IN LISTS programs)
  add_executable(${name}_bench EXCLUDE_FROM_ALL ${name}_bench.cc)
  qdlab_configure(${name}_bench)
  target_link_libraries(${name}_bench PRIVATE bench_support)
  add_dependencies(benchmarks ${name}_bench)
endforeach()
target_link_libraries(micro_bench PRIVATE benchmark::benchmark)
target_link_libraries(scale_bench PRIVATE nlohmann_json::nlohmann_json)
add_dependencies(outside_bench qdlab_python)
target_sources(nonconvex_fit_bench PRIVATE fit_tables.cc)

if(GLPK_INCLUDE_DIR AND GLPK_LIBRARY)
  target_compile_definitions(fit_bench PRIVATE QDLAB_WITH_GLPK)
  target_link_libraries(fit_bench PRIVATE ${GLPK_LIBRARY})
endif()

# A peer is compiled as its own users would, for this CPU, and so without qdlab_configure.
function(qdlab_qp_peer name include_dir)
  add_library(${name}_peer STATIC EXCLUDE_FROM_ALL ${name}_peer.cc)
  target_compile_features(${name}_peer PRIVATE cxx_std_20)
  target_compile_options(${name}_peer PRIVATE -O3 -march=native)
  target_include_directories(${name}_peer PRIVATE ${QDLAB_INCLUDE_DIR})
  target_include_directories(${name}_peer SYSTEM PRIVATE ${include_dir})
  target_link_libraries(${name}_peer PRIVATE ${ARGN})
  string(TOUPPER ${name} upper)
  target_compile_definitions(qp_bench PRIVATE QDLAB_WITH_${upper})
  target_link_libraries(qp_bench PRIVATE ${name}_peer)
endfunction()

if(QPOASES_INCLUDE_DIR AND QPOASES_LIBRARY)
  qdlab_qp_peer(qpoases ${QPOASES_INCLUDE_DIR} ${QPOASES_LIBRARY})
endif()
if(PROXSUITE_INCLUDE_DIR)
  qdlab_qp_peer(proxqp ${PROXSUITE_INCLUDE_DIR} Eigen3::Eigen)
  if(EXISTS ${PROXSUITE_INCLUDE_DIR}/simde)
    target_compile_definitions(proxqp_peer PRIVATE PROXSUITE_VECTORIZE)
  endif()
endif()

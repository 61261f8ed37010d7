qdlab_library(experiments
  HEADERS outside_method.h registry.h results.h runner.h study.h suite.h)
qdlab_embed(qdlab_experiments SuiteFiles suites/*.toml)
qdlab_embed(qdlab_experiments WatchScripts outside/sitecustomize.py)
target_link_libraries(qdlab_experiments
  PUBLIC qdlab_core qdlab_testproblems
  PRIVATE qdlab_fit qdlab_model qdlab::external_hdf5 qdlab::external_nlopt qdlab::external_xxhash
          qdlab::external_utf8proc
          nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})

# What provenance.cc records about the build. It is written now too, for tools that run before one.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
get_target_property(options qdlab_core COMPILE_OPTIONS)
list(FILTER options INCLUDE REGEX "^-f")
string(JOIN " " flags ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${options})
set(settings ${CMAKE_CURRENT_BINARY_DIR}/build_settings.txt)
file(CONFIGURE OUTPUT ${settings} @ONLY CONTENT [[
#define QDLAB_VERSION "@PROJECT_VERSION@"
#define QDLAB_COMPILER "@CMAKE_CXX_COMPILER_ID@ @CMAKE_CXX_COMPILER_VERSION@"
#define QDLAB_FLAGS R"flags(@flags@)flags"
#define QDLAB_LIBRARIES "Eigen @Eigen3_VERSION@"
]])
set(facts ${CMAKE_CURRENT_BINARY_DIR}/build_facts.h)
set(write_facts ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DSETTINGS=${settings}
    -DOUTPUT=${facts} -P ${CMAKE_CURRENT_SOURCE_DIR}/build_facts.cmake)
execute_process(COMMAND ${write_facts})
add_custom_target(qdlab_build_facts COMMAND ${write_facts} BYPRODUCTS ${facts} VERBATIM)
add_dependencies(qdlab_experiments qdlab_build_facts)
# The facts change with every commit, which should not compile the whole part again.
set_source_files_properties(store/provenance.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(qdlab_experiments PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

qdlab_tests(experiments)
qdlab_fuzzer(experiments)

# The package is put together in <build>/python/qdlab, so that PYTHONPATH=<build>/python imports it.
set(package ${CMAKE_CURRENT_BINARY_DIR}/qdlab)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cc)
Python_add_library(qdlab_python_core MODULE WITH_SOABI ${sources})
qdlab_configure(qdlab_python_core)
target_link_libraries(qdlab_python_core PRIVATE qdlab_cli qdlab_fit qdlab_model pybind11::headers)
target_compile_definitions(qdlab_python_core PRIVATE QDLAB_VERSION="${PROJECT_VERSION}")
# pybind11's headers take most of the time, so they are read once.
set_target_properties(qdlab_python_core PROPERTIES OUTPUT_NAME _core UNITY_BUILD ON
                      LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
if(NOT APPLE)
  # Another module's copy of a symbol must not take the place of ours.
  target_link_options(qdlab_python_core PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/qdlab
     qdlab/*.py qdlab/*.pyi qdlab/py.typed)
set(copies "")
foreach(file IN LISTS files)
  add_custom_command(OUTPUT ${package}/${file} DEPENDS qdlab/${file} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/qdlab/${file} ${package}/${file})
  list(APPEND copies ${package}/${file})
endforeach()
# A worker writes no bytecode, so each would otherwise compile the package again.
add_custom_target(qdlab_python ALL DEPENDS ${copies} VERBATIM
  COMMAND ${Python_EXECUTABLE} -m compileall -q --invalidation-mode checked-hash ${package})
add_dependencies(qdlab_python qdlab_python_core)

if(QDLAB_INSTALL OR SKBUILD)
  install(TARGETS qdlab_python_core DESTINATION ${QDLAB_PYTHON_INSTALL_DIR}/qdlab)
  install(FILES ${copies} DESTINATION ${QDLAB_PYTHON_INSTALL_DIR}/qdlab)
endif()

if(QDLAB_TESTS)
  add_executable(python_test_host tests/host.cc)
  qdlab_configure(python_test_host)
  target_link_libraries(python_test_host PRIVATE qdlab::experiments)

  file(GLOB scripts CONFIGURE_DEPENDS tests/*_test.py)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE "^.*/(.*)_test\\.py$" "\\1" name ${script})
    add_test(NAME python/${name} COMMAND ${Python_EXECUTABLE} -B ${script})
    set_property(TEST python/${name} PROPERTY ENVIRONMENT QDLAB=$<TARGET_FILE:qdlab>
                 QDLAB_HOST=$<TARGET_FILE:python_test_host>
                 PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}:${PROJECT_SOURCE_DIR}/cli)
  endforeach()
endif()

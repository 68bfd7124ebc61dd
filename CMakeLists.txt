# The development build, run by cmake-js. All others use gst_node.gypi.
cmake_minimum_required(VERSION 3.16)
project(gst_node CXX)

set(SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS native/build.json)
# This is only so that a new source of the plugin has CMake configure again.
file(GLOB watched CONFIGURE_DEPENDS native/containers/*.cc)

# Sets the variable `setting` from native-config.js. Further arguments go before its name.
function(ask setting)
  execute_process(
    COMMAND node scripts/native-config.js ${ARGN} ${setting}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    OUTPUT_VARIABLE text
    RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "GStreamer's development files were not found. Run: npm run setup")
  endif()
  separate_arguments(words UNIX_COMMAND "${text}")
  set(${setting} "${words}" PARENT_SCOPE)
endfunction()

# What the addon and the plugin have in common. Further arguments go to `ask`.
function(add_module target)
  foreach(setting sources cflags includes libs)
    ask(${setting} ${ARGN})
  endforeach()
  add_library(${target} MODULE ${sources})
  set_target_properties(${target} PROPERTIES PREFIX "")
  target_include_directories(${target} PRIVATE native)
  target_include_directories(${target} SYSTEM PRIVATE ${includes})
  target_link_libraries(${target} PRIVATE ${libs})
  if(MSVC)
    target_compile_definitions(${target} PRIVATE NOMINMAX)
    target_compile_options(${target} PRIVATE /permissive- /bigobj /utf-8)
  else()
    target_compile_options(${target} PRIVATE ${cflags} -Wall -Wextra -Werror)
  endif()
  if(SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${SANITIZE} -fno-sanitize-recover=all
                                             -fno-omit-frame-pointer -g1)
    # Node exports parts of the standard library, whose copies there the sanitizer cannot see into.
    target_link_options(${target} PRIVATE -fsanitize=${SANITIZE} -Wl,-Bsymbolic)
  endif()
endfunction()

add_module(gst_node)
ask(defines)
set_target_properties(gst_node PROPERTIES SUFFIX ".node")
target_sources(gst_node PRIVATE ${CMAKE_JS_SRC})
target_include_directories(gst_node SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(gst_node PRIVATE ${defines})
target_link_libraries(gst_node PRIVATE ${CMAKE_JS_LIB})

if(MSVC)
  # cmake-js downloads no node.lib for a Node-API addon, and has one made from this list.
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                          ${CMAKE_STATIC_LINKER_FLAGS})
endif()

if(SANITIZE)
  # GStreamer's inline readers and writers use unaligned access on processors that allow it.
  set_source_files_properties(native/base/bytes.cc PROPERTIES COMPILE_OPTIONS -fno-sanitize=alignment)
endif()

ask(name containers)
if(name)
  add_module(containers containers)
  set_target_properties(containers PROPERTIES OUTPUT_NAME ${name})
else()
  message(WARNING "FFmpeg's headers were not found, so gst-node/media will not work. Run: npm run setup")
endif()

# The development build, run by cmake-js. All others use gst_node.gypi.
cmake_minimum_required(VERSION 3.16)
project(gst_node CXX)

set(SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS native/build.json)

foreach(setting sources defines cflags includes libs)
  execute_process(
    COMMAND node scripts/native-config.js ${setting}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    OUTPUT_VARIABLE text
    RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "GStreamer's development files were not found. Run: npm run setup")
  endif()
  separate_arguments(${setting} UNIX_COMMAND "${text}")
endforeach()

add_library(gst_node MODULE ${sources} ${CMAKE_JS_SRC})
set_target_properties(gst_node PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(gst_node PRIVATE native)
target_include_directories(gst_node SYSTEM PRIVATE ${CMAKE_JS_INC} ${includes})
target_compile_definitions(gst_node PRIVATE ${defines})
target_link_libraries(gst_node PRIVATE ${libs} ${CMAKE_JS_LIB})

if(MSVC)
  target_compile_definitions(gst_node PRIVATE NOMINMAX)
  target_compile_options(gst_node PRIVATE /permissive- /bigobj /utf-8)
  # cmake-js downloads no node.lib for a Node-API addon, and has one made from this list.
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                          ${CMAKE_STATIC_LINKER_FLAGS})
else()
  target_compile_options(gst_node PRIVATE ${cflags} -Wall -Wextra -Werror)
endif()

if(SANITIZE)
  target_compile_options(gst_node PRIVATE -fsanitize=${SANITIZE} -fno-sanitize-recover=all
                                          -fno-omit-frame-pointer -g1)
  # Node exports parts of the standard library, whose copies there the sanitizer cannot see into.
  target_link_options(gst_node PRIVATE -fsanitize=${SANITIZE} -Wl,-Bsymbolic)
  # GStreamer's inline readers and writers use unaligned access on processors that allow it.
  set_source_files_properties(native/base/bytes.cc PROPERTIES COMPILE_OPTIONS -fno-sanitize=alignment)
endif()

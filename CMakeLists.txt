# The C core alone, with its tests under ASan and UBSan. setup.py builds the Python extension.
#   cmake -S . -B build/native && cmake --build build/native && (cd build/native && ctest)
cmake_minimum_required(VERSION 3.16)
project(ruler_native C)

option(RULER_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-g -O1 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
if(RULER_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB sources CONFIGURE_DEPENDS native/*.c)
add_library(ruler_core STATIC ${sources})
target_include_directories(ruler_core PUBLIC native)

enable_testing()
foreach(name examples fuzz datalog)
  add_executable(${name} native/tests/${name}.c)
  target_link_libraries(${name} ruler_core)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# Writes OUTPUT, a source file that holds the bytes of the file LIBRARY, or none without one.
if(LIBRARY)
  file(READ ${LIBRARY} bytes HEX)
  string(REGEX REPLACE ".." "\\\\x\\0" bytes "${bytes}")
endif()
file(WRITE ${OUTPUT} "#include <string_view>
namespace sphbench {
std::string_view observer_library() {
  using namespace std::string_view_literals;
  return \"${bytes}\"sv;
}
}
")

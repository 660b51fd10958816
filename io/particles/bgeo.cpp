// The points of Houdini's classic binary geometry, version 5, as Partio writes it.

#include <array>

#include "io/particles/records.hpp"

namespace sphbench {
namespace {

constexpr NumberType uint16{NumberType::Kind::natural, 2}, bgeo_int32{NumberType::Kind::integer, 4},
    float32{NumberType::Kind::real, 4};
enum AttributeType : std::size_t { real = 0, integer = 1, string_index = 4, vector = 5 };

RecordField read_bgeo_attribute(Cursor& in) {
  const std::string name(in.take(in.count(uint16)));
  const std::size_t components = in.count(uint16);
  // The high half qualifies the type, such as a vector that is a normal.
  const std::size_t type = in.count(bgeo_int32) & 0xFFFF;
  if (type == string_index) {
    for (std::size_t left = in.count(bgeo_int32); left > 0; --left) in.take(in.count(uint16));
    return {"", bgeo_int32, std::endian::big, components};
  }
  if (type != real && type != integer && type != vector) {
    in.fail("an attribute has an unknown type");
  }
  in.take(components, 4);  // Its default value.
  return {name, type == integer ? bgeo_int32 : float32, std::endian::big, components};
}

}  // namespace

void read_bgeo(std::string_view bytes, const std::string& source, Arrays& arrays) {
  Cursor in(bytes, source);
  in.set_binary(std::endian::big);
  if (in.take(5) != "BgeoV" || in.count(bgeo_int32) != 5) {
    in.fail("only classic Bgeo version 5 is read; from Houdini, save as .bhclassic");
  }
  // Points, primitives, their two group counts, then attributes of points, and three other kinds.
  std::array<std::size_t, 8> counts{};
  for (std::size_t& count : counts) count = in.count(bgeo_int32);
  // A point's fourth coordinate is its homogeneous weight.
  std::vector<RecordField> fields{{points_name, float32, std::endian::big, 4}};
  while (fields.size() <= counts[4]) fields.push_back(read_bgeo_attribute(in));
  read_records(in, fields, counts[0], arrays);
}

}  // namespace sphbench

// The vertices of a PLY file, as text or in either byte order.

#include "io/particles/cursor.hpp"
#include "io/particles/formats.hpp"
#include "io/text_file.hpp"

namespace sphbench {
namespace {

struct Property {
  std::string name;
  NumberType type;
  /// The type of a list's length.
  std::optional<NumberType> list;
};

struct Element {
  std::string name;
  std::size_t count;
  std::vector<Property> properties;
};

std::vector<Element> read_header(Cursor& in) {
  std::vector<Element> elements;
  std::string_view format;
  in.line();
  for (std::string_view word = in.word(); word != "end_header"; word = in.word()) {
    if (word == "format") {
      format = in.word();
    } else if (word == "element") {
      const std::string name(in.word());
      elements.push_back({name, in.whole_number(), {}});
    } else if (word == "property" && !elements.empty()) {
      std::optional<NumberType> list;
      if (in.peek_word() == "list") {
        in.word();
        list = in.type(in.word());
      }
      const NumberType type = in.type(in.word());
      elements.back().properties.push_back({std::string(in.word()), type, list});
    } else if (word != "comment" && word != "obj_info") {
      in.fail(word.empty() ? "the header is cut short" : "unknown keyword " + excerpt(word));
    }
    in.line();
  }
  in.line();
  if (format == "binary_little_endian" || format == "binary_big_endian") {
    in.set_binary(format == "binary_big_endian" ? std::endian::big : std::endian::little);
  } else if (format != "ascii") {
    in.fail("unknown format " + excerpt(format));
  }
  return elements;
}

/// One column for each property. They grow with the data, never by the header's claim.
std::vector<std::vector<double>> read_element(Cursor& in, const Element& element) {
  std::vector<std::vector<double>> columns(element.properties.size());
  for (std::size_t row = 0; row < element.count && !columns.empty(); ++row) {
    for (std::size_t p = 0; p < columns.size(); ++p) {
      const Property& property = element.properties[p];
      if (property.list) {
        in.skip_numbers(property.type, in.count(*property.list), 1);
      } else {
        columns[p].push_back(in.number(property.type));
      }
    }
  }
  return columns;
}

}  // namespace

void read_ply(std::string_view bytes, const std::string& source, Arrays& arrays) {
  Cursor in(bytes, source);
  for (const Element& element : read_header(in)) {
    const std::vector<std::vector<double>> columns = read_element(in, element);
    if (element.name != "vertex") continue;
    for (std::size_t p = 0; p < columns.size(); ++p) {
      if (!element.properties[p].list) arrays.add(element.properties[p].name, 1, columns[p]);
    }
    return;
  }
  in.fail("there is no vertex element");
}

}  // namespace sphbench

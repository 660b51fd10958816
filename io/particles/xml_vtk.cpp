// VTK's XML formats for unstructured points: .vtu and .vtp.

#include <fmt/format.h>

#include <algorithm>
#include <pugixml.hpp>
#include <utility>

#include "io/particles/cursor.hpp"
#include "io/particles/formats.hpp"
#include "io/particles/zlib.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

/// An array's stored bytes, raw or in base64. Writers encode a header and its data either together
/// or apart, so padding may come in the middle, and decoding goes one group of four at a time.
class Stored {
 public:
  Stored(std::string_view text, bool base64, std::string place)
      : text_(text), base64_(base64), place_(std::move(place)) {}

  std::string take(std::size_t count) {
    if (count > decoded_.size() + text_.size()) fail("the file is cut short");
    if (!base64_) {
      text_.remove_prefix(count);
      return {text_.data() - count, count};
    }
    while (decoded_.size() < count) decode_group();
    std::string rest = decoded_.substr(count);
    decoded_.resize(count);
    return std::exchange(decoded_, std::move(rest));
  }

  const std::string& place() const { return place_; }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(place_ + ": " + cause);
  }

 private:
  static unsigned digit_value(char c) {
    if (c >= 'A' && c <= 'Z') return static_cast<unsigned>(c - 'A');
    if (c >= 'a' && c <= 'z') return static_cast<unsigned>(c - 'a' + 26);
    if (c >= '0' && c <= '9') return static_cast<unsigned>(c - '0' + 52);
    return c == '+' ? 62 : (c == '/' ? 63 : 64);
  }

  void decode_group() {
    unsigned bits = 0;
    int padding = 0;
    for (int digits = 0; digits < 4; text_.remove_prefix(1)) {
      if (text_.empty()) fail("the file is cut short");
      const char c = text_[0];
      if (c == ' ' || (c >= '\t' && c <= '\r')) continue;
      if (c != '=' && digit_value(c) == 64) fail("the base64 data is damaged or cut short");
      padding += c == '=' ? 1 : 0;
      bits = bits << 6 | digit_value(c) % 64;
      ++digits;
    }
    for (int k = 0; k < 3 - padding; ++k) decoded_ += static_cast<char>(bits >> (16 - 8 * k));
  }

  std::string_view text_;
  bool base64_;
  std::string place_, decoded_;
};

/// Codes that write the XML by hand vary the case, as with SPHinXsys's Format.
pugi::xml_attribute attribute_of(pugi::xml_node node, std::string_view name) {
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (lower_case(attribute.name()) == lower_case(name)) return attribute;
  }
  return {};
}

class XmlReader {
 public:
  XmlReader(std::string_view bytes, const std::string& source, Arrays& arrays)
      : source_(source), arrays_(arrays) {
    // Raw appended data is not XML, so the parser gets only what comes before it.
    std::string xml(bytes.substr(0, bytes.find("<AppendedData")));
    if (xml.size() < bytes.size()) {
      const std::size_t underscore = bytes.find('_', bytes.find('>', xml.size()));
      if (underscore == std::string_view::npos) fail("the appended data is cut short");
      appended_ = bytes.substr(underscore + 1);
      xml = std::string(bytes.substr(0, underscore)) + "</AppendedData></VTKFile>";
    }
    if (const pugi::xml_parse_result parsed = document_.load_buffer(xml.data(), xml.size());
        !parsed) {
      const auto end = xml.begin() + std::min(parsed.offset, std::ssize(xml));
      throw InputError(fmt::format("{}, line {}: damaged or cut-short XML: {}", source,
                                   1 + std::count(xml.begin(), end, '\n'), parsed.description()));
    }
    root_ = document_.child("VTKFile");
  }

  void read() {
    const std::string type = attribute_of(root_, "type").value();
    const pugi::xml_node dataset = root_.child(type.c_str());
    if (!dataset.child("Piece") || type == "ImageData" || type == "RectilinearGrid") {
      fail(excerpt(type) + " holds no points of its own; give a .vtu or .vtp piece");
    }
    for (const pugi::xml_node piece : dataset.children("Piece")) {
      arrays_.start_piece();
      const std::size_t rows = whole_number(attribute_of(piece, "NumberOfPoints"), "");
      // A process without particles writes a piece that may lack any array.
      if (rows == 0) {
        arrays_.add(points_name, 3, {});
        continue;
      }
      if (!piece.child("Points")) fail("a piece has no points");
      read_array(piece.child("Points").child("DataArray"), points_name, rows);
      for (const pugi::xml_node array : piece.child("PointData").children("DataArray")) {
        read_array(array, attribute_of(array, "Name").value(), rows);
      }
    }
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(source_ + ": " + cause);
  }

  std::size_t whole_number(pugi::xml_attribute attribute, const char* otherwise) const {
    return Cursor(attribute.as_string(otherwise), source_ + ", an attribute").whole_number();
  }
  bool root_says(const char* attribute, std::string_view value) const {
    return lower_case(attribute_of(root_, attribute).value()) == lower_case(value);
  }
  std::endian order() const {
    return root_says("byte_order", "BigEndian") ? std::endian::big : std::endian::little;
  }

  void read_array(pugi::xml_node array, const std::string& name, std::size_t rows) {
    const std::size_t components = whole_number(attribute_of(array, "NumberOfComponents"), "1");
    if (!arrays_.wants(name, components)) return;
    const std::string place = fmt::format("{}, array {}", source_, excerpt(name));
    const std::string format = lower_case(attribute_of(array, "format").value());
    Cursor text(array.text().get(), place);
    const NumberType type = text.type(attribute_of(array, "type").value());
    if (format == "ascii") {
      arrays_.add(name, components, text.numbers(type, rows, components));
      if (!text.word().empty()) text.fail("there are more values than points");
      return;
    }
    if (format != "binary" && format != "appended" && !format.empty()) {
      text.fail("its format is " + excerpt(format) + ", not ascii, binary or appended");
    }
    const double bytes = static_cast<double>(rows) * static_cast<double>(components) *
                         static_cast<double>(type.bytes);
    if (bytes > max_particle_file_bytes) {
      fail(fmt::format("{} points are past the size limit", rows));
    }

    Stored stored(array.text().get(), true, place);
    if (format == "appended") {
      const std::string_view encoding =
          attribute_of(root_.child("AppendedData"), "encoding").value();
      const std::size_t offset =
          std::min(whole_number(attribute_of(array, "offset"), ""), appended_.size());
      stored = Stored(appended_.substr(offset), encoding == "base64", place);
    }
    const std::string data = unpack(stored, static_cast<std::size_t>(bytes));
    arrays_.add(name, components, rows, [&](std::size_t row, std::size_t k) {
      return type.decode(&data[(row * components + k) * type.bytes], order());
    });
  }

  std::string unpack(Stored& stored, std::size_t expected) const {
    const NumberType size_type{NumberType::Kind::natural,
                               root_says("header_type", "UInt64") ? 8U : 4U};
    const auto next_size = [&] {
      return static_cast<std::size_t>(
          std::min(size_type.decode(stored.take(size_type.bytes).data(), order()), 0x1p60));
    };
    const char* mismatch = "its size does not match the number of points";
    if (root_says("compressor", "")) {
      if (next_size() != expected) stored.fail(mismatch);
      return stored.take(expected);
    }
    if (!root_says("compressor", "vtkZLibDataCompressor")) {
      stored.fail("only zlib compression is read; save the file with that or none");
    }
    const std::size_t blocks = next_size();
    next_size();  // The sizes of a block and of the last one. The data shows both.
    next_size();
    std::vector<std::size_t> packed_sizes;
    while (packed_sizes.size() < blocks) packed_sizes.push_back(next_size());
    std::string data;
    for (const std::size_t size : packed_sizes) {
      data += gunzip(stored.take(size), expected - data.size(), stored.place());
    }
    if (data.size() != expected) stored.fail(mismatch);
    return data;
  }

  const std::string& source_;
  Arrays& arrays_;
  pugi::xml_document document_;
  pugi::xml_node root_;
  std::string_view appended_;
};

}  // namespace

void read_xml_vtk(std::string_view bytes, const std::string& source, Arrays& arrays) {
  XmlReader(bytes, source, arrays).read();
}

}  // namespace sphbench

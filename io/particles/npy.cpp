// NumPy's .npy, versions 1 to 3: a table with a row for each particle, or a structured array.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "io/particles/datasets/datasets.hpp"
#include "io/particles/records.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// Far more than any particle record has, and it keeps sizes from overflowing.
constexpr std::size_t max_row_values = 1 << 16;

/// Walks the header, which is a Python literal, one token at a time.
class Header {
 public:
  Header(std::string_view text, const Cursor& file) : text_(text), file_(file) {}

  /// Moves to the value of a key.
  Header at(std::string_view key) const {
    const std::size_t found = text_.rfind(fmt::format("'{}':", key));
    if (found == std::string_view::npos) file_.fail(fmt::format("the header has no {}", key));
    return {text_.substr(found + key.size() + 3), file_};
  }

  bool accept(std::string_view token) {
    text_.remove_prefix(std::min(text_.find_first_not_of(" ,"), text_.size()));
    if (!text_.starts_with(token)) return false;
    text_.remove_prefix(token.size());
    return true;
  }

  std::string quoted() {
    if (!accept("'")) file_.fail("the header is damaged, or its fields are nested");
    std::string value(take_until("'"));
    accept("'");
    return value;
  }

  /// Empty if no tuple follows.
  std::vector<std::size_t> shape() {
    std::vector<std::size_t> sizes;
    if (!accept("(")) return sizes;
    while (!accept(")")) sizes.push_back(file_.whole_number(take_until(",)")));
    return sizes;
  }

 private:
  std::string_view take_until(std::string_view ends) {
    const std::string_view taken = text_.substr(0, text_.find_first_of(ends));
    text_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view text_;
  const Cursor& file_;
};

/// From a code such as <f8. Strings and padding become nameless bytes.
RecordField field_of(const std::string& name, const std::string& code, const Cursor& in) {
  const std::string_view kinds = "iufbSVU";
  const std::size_t kind = code.size() < 3 ? std::string_view::npos : kinds.find(code[1]);
  if (kind != std::string_view::npos) {
    const std::size_t size = in.whole_number(code.substr(2));
    const std::endian order = code[0] == '>' ? std::endian::big : std::endian::little;
    if (kind > 2 && size <= max_row_values) {
      return {"", {NumberType::Kind::natural, 1}, order, code[1] == 'U' ? 4 * size : size};
    }
    if (size == 4 || size == 8 || (kind < 2 && (size == 1 || size == 2))) {
      return {name, {static_cast<NumberType::Kind>(kind), size}, order, 1};
    }
  }
  in.fail("the type " + excerpt(code) +
          " is not one that we read; save numbers as float32 or float64");
}

std::vector<RecordField> structured_fields(Header description, const Cursor& in) {
  std::vector<RecordField> fields;
  while (description.accept("(")) {
    const std::string name = description.quoted();
    RecordField field = field_of(name, description.quoted(), in);
    for (const std::size_t size : description.shape()) {
      field.components *= std::min(size, max_row_values + 1);
      if (field.components > max_row_values) in.fail("a field is too large");
    }
    description.accept(")");
    fields.push_back(field);
  }
  if (!description.accept("]")) in.fail("the header is damaged");
  return fields;
}

std::vector<std::string> column_labels(const std::vector<std::size_t>& shape,
                                       const Columns& columns, const Cursor& in) {
  std::vector<std::string> labels = columns.positional_labels();
  if (labels.empty()) labels = {"x", "y", "z"};
  if (!columns.is_positional() && shape.size() == 2 && shape[1] == 2) labels.pop_back();
  if (shape.size() != 2 || shape[1] != labels.size()) {
    in.fail(
        fmt::format("the shape is ({}); it needs a row for each particle, and beyond x, y and z "
                    "an order for every column, such as --columns x,y,z,_,pressure",
                    fmt::join(shape, ", ")));
  }
  return labels;
}

Header take_header(Cursor& in) {
  in.set_binary(std::endian::little);
  const bool short_length = in.take(8)[6] == 1;
  return {in.take(in.count({NumberType::Kind::natural, short_length ? 2U : 4U})), in};
}

}  // namespace

void read_npy(std::string_view bytes, const std::string& source, Arrays& arrays) {
  Cursor in(bytes, source);
  const Header header = take_header(in);
  const std::vector<std::size_t> shape = header.at("shape").shape();

  Header description = header.at("descr");
  if (description.accept("[")) {
    if (shape.size() != 1) in.fail("a structured array must have one dimension");
    if (arrays.columns().is_positional()) {
      in.fail("its fields have names, so --columns takes pairs");
    }
    return read_records(in, structured_fields(description, in), shape[0], arrays);
  }
  const std::string code = description.quoted();
  std::vector<RecordField> fields;
  for (const std::string& label : column_labels(shape, arrays.columns(), in)) {
    fields.push_back(field_of(label, code, in));
  }
  if (!header.at("fortran_order").accept("True")) return read_records(in, fields, shape[0], arrays);
  for (const RecordField& column : fields) read_records(in, {column}, shape[0], arrays);
}

bool holds_frames_or_objects(std::string_view npy, const std::string& source) {
  Cursor in(npy, source);
  const Header header = take_header(in);
  return header.at("shape").shape().size() == 3 || header.at("descr").accept("'|O");
}

std::vector<Dataset> npy_datasets(const std::string& path, const SharedBytes& npy,
                                  const std::string& source) {
  Cursor in(*npy, source);
  const Header header = take_header(in);
  const std::vector<std::size_t> shape = header.at("shape").shape();
  Header description = header.at("descr");
  if (description.accept("'|O")) return pickled_datasets(path, npy, in);
  if (!description.accept("[")) {
    const std::optional<Dataset> array = numpy_dataset(
        path, description.quoted(), shape, header.at("fortran_order").accept("True"), npy, in);
    return array ? std::vector{*array} : std::vector<Dataset>{};
  }
  if (shape.size() != 1) return {};
  const std::vector<RecordField> fields = structured_fields(description, in);
  std::size_t stride = 0;
  for (const RecordField& field : fields) stride += field.type.bytes * field.components;
  const char* start = in.take(shape[0], stride).data();
  std::vector<Dataset> datasets;
  for (const RecordField& field : fields) {
    if (shape[0] == 0 || field.components == 0) continue;
    const auto read = [npy, start, stride, field](std::size_t first, std::size_t count) {
      std::vector<double> values(count * field.components);
      for (std::size_t k = 0; k < values.size(); ++k) {
        values[k] = field.type.decode(start + (first + k / field.components) * stride +
                                          k % field.components * field.type.bytes,
                                      field.order);
      }
      return values;
    };
    if (!field.name.empty()) {
      datasets.push_back({path + '/' + field.name, {shape[0], field.components}, read});
    }
    start += field.type.bytes * field.components;
  }
  return datasets;
}

std::optional<Dataset> numpy_dataset(const std::string& path, const std::string& code,
                                     const std::vector<std::size_t>& shape, bool fortran_order,
                                     const SharedBytes& owner, Cursor& data) {
  if (code.size() < 3 || std::string_view("iufb").find(code[1]) == std::string_view::npos) {
    return std::nullopt;
  }
  if (code[1] == 'f' && !code.ends_with("f4") && !code.ends_with("f8")) {
    return Dataset{path, {}, {}, "is neither float32 nor float64"};
  }
  const RecordField field = field_of(path, code[1] == 'b' ? "|u1" : code, data);
  const std::optional<std::size_t> total = values_in(shape);
  if (!total) data.fail("an array is past the size limit");
  const char* start = data.take(*total, field.type.bytes).data();
  const auto read = [=, keep = owner, total = *total](std::size_t first, std::size_t count) {
    const std::size_t each = shape.empty() || total == 0 ? total : total / shape[0];
    std::vector<double> values(count * each);
    for (std::size_t k = 0; k < values.size(); ++k) {
      std::size_t at = first * each + k;
      if (fortran_order) {
        std::size_t rest = std::exchange(at, 0);
        for (auto size = shape.rbegin(); size != shape.rend(); rest /= *size++) {
          at = at * *size + rest % *size;
        }
      }
      values[k] = field.type.decode(start + at * field.type.bytes, field.order);
    }
    return values;
  };
  return Dataset{path, shape, read};
}

}  // namespace sphbench

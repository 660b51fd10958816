#pragma once

// One reader a format. Each fills a table's values; read_frame checks them.

#include <functional>
#include <set>
#include <string_view>

#include "io/particles/contents.hpp"

namespace sphbench {

void read_text_table(std::string_view text, const Columns& columns, ParticleTable& table);
/// Rows of cells between spaces, which start on `first_line` of a file that gave their labels.
void read_text_rows(std::string_view text, std::size_t first_line,
                    const std::vector<std::string>& labels, const Columns& columns,
                    ParticleTable& table);

/// Collects the named arrays of a format that has them, keeping only those that are wanted.
class Arrays {
 public:
  explicit Arrays(const Columns& columns) : columns_(columns) {}

  const Columns& columns() const { return columns_; }
  bool wants(const std::string& name, std::size_t components) const;
  /// Arrays that follow continue those of the same name.
  void start_piece();
  /// value(row, component).
  void add(const std::string& name, std::size_t components, std::size_t rows,
           const std::function<double(std::size_t, std::size_t)>& value);
  void add(const std::string& name, std::size_t components, const std::vector<double>& interleaved);

  /// Leaves out the points that VTK marks as copies of another piece's.
  void fill(ParticleTable& table) const;

 private:
  const Columns& columns_;
  std::vector<std::string> labels_;
  std::vector<Field<double>> values_;
  std::size_t rows_before_piece_ = 0;
  std::set<std::string> names_in_piece_;
  std::optional<std::string> repeated_name_;
  /// May end before the last row.
  std::vector<bool> is_copy_;
};

/// What mesh formats call their own points.
inline constexpr const char* points_name = "Points";

void read_legacy_vtk(std::string_view bytes, const std::string& source, Arrays& arrays);
void read_xml_vtk(std::string_view bytes, const std::string& source, Arrays& arrays);
void read_ply(std::string_view bytes, const std::string& source, Arrays& arrays);
void read_npy(std::string_view bytes, const std::string& source, Arrays& arrays);
void read_bgeo(std::string_view bytes, const std::string& source, Arrays& arrays);

/// Raw triples and bare rows of x, y and z have no mark but their name.
bool is_named_xyz(const std::string& source);
bool is_raw_triples(std::string_view bytes, const std::string& source);
void read_raw_triples(std::string_view bytes, const std::string& source, Arrays& arrays);

bool is_vtk_index(std::string_view bytes);
Contents vtk_index_contents(const SharedFile& index);
Contents series_contents(const std::string& text, const std::string& source);

/// Throws InputError, with what to do, if the bytes start as a format that we know and do not read.
void refuse_known_format(std::string_view bytes, const std::string& source);

}  // namespace sphbench

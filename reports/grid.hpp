#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "reports/table.hpp"

namespace sphbench {

/// The index of `item`, which is appended if it is new.
template <class T>
std::size_t position_of(std::vector<T>& items, const std::type_identity_t<T>& item) {
  const auto index =
      static_cast<std::size_t>(std::find(items.begin(), items.end(), item) - items.begin());
  if (index == items.size()) items.push_back(item);
  return index;
}

/// Collects cells by their labels. Rows and columns keep the order in which they first appear,
/// but rows with the same first label stand together.
class Grid {
 public:
  void set(const std::vector<std::string>& row, const std::string& column, const Cell& cell) {
    position_of(first_labels_, row[0]);
    cells_.insert_or_assign({position_of(rows_, row), position_of(columns_, column)}, cell);
  }

  Table table(const std::string& title, const std::vector<std::string>& label_names) const {
    Table result{title, label_names, {}, label_names.size()};
    result.header.insert(result.header.end(), columns_.begin(), columns_.end());
    for (const std::string& first_label : first_labels_) {
      for (std::size_t r = 0; r < rows_.size(); ++r) {
        if (rows_[r][0] == first_label) result.rows.push_back(row(r));
      }
    }
    return result;
  }

 private:
  std::vector<Cell> row(std::size_t r) const {
    std::vector<Cell> cells(rows_[r].begin(), rows_[r].end());
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const auto cell = cells_.find({r, c});
      cells.push_back(cell == cells_.end() ? Cell("") : cell->second);
    }
    return cells;
  }

  std::vector<std::vector<std::string>> rows_;
  std::vector<std::string> first_labels_, columns_;
  std::map<std::pair<std::size_t, std::size_t>, Cell> cells_;
};

}  // namespace sphbench

#pragma once

#include "io/particles/cursor.hpp"
#include "io/particles/formats.hpp"

namespace sphbench {

/// One member of a fixed-size binary record.
struct RecordField {
  std::string name;
  NumberType type;
  std::endian order;
  std::size_t components;
};

/// Reads `count` records whose fields follow each other without gaps.
inline void read_records(Cursor& in, const std::vector<RecordField>& fields, std::size_t count,
                         Arrays& arrays) {
  std::size_t record_bytes = 0;
  for (const RecordField& field : fields) record_bytes += field.type.bytes * field.components;
  const char* start = in.take(count, record_bytes).data();
  for (const RecordField& field : fields) {
    arrays.add(field.name, field.components, count, [&](std::size_t row, std::size_t k) {
      return field.type.decode(start + row * record_bytes + k * field.type.bytes, field.order);
    });
    if (count > 0) start += field.type.bytes * field.components;
  }
}

}  // namespace sphbench

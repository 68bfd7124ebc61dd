// The kinds of number that readers and writers know, in the order of scripts/generate-scalars.js.
#pragma once

#include <gst/base/base.h>

#include <array>
#include <cstring>
#include <type_traits>

namespace gstnode {

// Unlike gst_byte_reader_init, this is inlined.
inline GstByteReader ReaderOver(const guint8* data, guint size) {
  GstByteReader reader{};
  reader.data = data;
  reader.size = size;
  return reader;
}

// One field of a record on its way to or from JS: a 64-bit integer as it is, and all else as a
// double.
using Cell = guint64;

// One field of each of several records: how many there are, and how far apart in bytes and in
// cells.
struct Column {
  std::size_t count;
  guint record_size;
  std::size_t fields;
};

// What can be done with one kind, from the start of a reader or writer whose bounds are checked.
struct Scalar {
  guint size;
  guint item_size;
  void (*read_array)(GstByteReader, void* items, std::size_t count);
  void (*write_array)(GstByteWriter, const void* items, std::size_t count);
  void (*read_column)(const GstByteReader&, Cell* cells, const Column&);
  void (*write_column)(GstByteWriter, const Cell* cells, Column);
};

template <class T, guint Size, auto Get, auto Put>
struct ScalarOf {
  using InCell = std::conditional_t<std::is_integral_v<T> && sizeof(T) == 8, T, double>;

  static T At(const guint8* data) {
    GstByteReader reader = ReaderOver(data, Size);
    return Get(&reader);
  }

  static void ReadArray(GstByteReader reader, void* items, std::size_t count) {
    // Blocks of a fixed size, in memory of their own, are what the compiler turns into vector code.
    std::array<T, 16> block{};
    std::size_t done = 0;
    for (; done + block.size() <= count; done += block.size()) {
      for (std::size_t i = 0; i < block.size(); ++i) block[i] = At(reader.data + (done + i) * Size);
      std::memcpy(static_cast<T*>(items) + done, block.data(), sizeof block);
    }
    for (; done < count; ++done) static_cast<T*>(items)[done] = At(reader.data + done * Size);
  }

  static void WriteArray(GstByteWriter writer, const void* items, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) Put(&writer, static_cast<const T*>(items)[i]);
  }

  static void ReadColumn(const GstByteReader& reader, Cell* cells, const Column& column) {
    const auto [count, record_size, fields] = column;
    const guint8* data = reader.data;
    for (std::size_t i = 0; i < count; ++i) {
      const auto value = static_cast<InCell>(At(data + i * record_size));
      std::memcpy(&cells[i * fields], &value, sizeof value);
    }
  }

  static void WriteColumn(GstByteWriter writer, const Cell* cells, Column column) {
    for (std::size_t i = 0; i < column.count; ++i) {
      InCell value{};
      std::memcpy(&value, &cells[i * column.fields], sizeof value);
      Put(&writer, static_cast<T>(value));
      gst_byte_reader_skip_unchecked(&writer.parent, column.record_size - Size);
    }
  }

  static constexpr Scalar kScalar{Size, sizeof(T), ReadArray, WriteArray, ReadColumn, WriteColumn};
};

#define GSTNODE_SCALAR(T, size, name)                        \
  ScalarOf<T, size, &gst_byte_reader_get_##name##_unchecked, \
           &gst_byte_writer_put_##name##_unchecked>::kScalar
#define GSTNODE_ORDERS(T, size, name) \
  GSTNODE_SCALAR(T, size, name##_le), GSTNODE_SCALAR(T, size, name##_be)

// Not inline, since the unchecked functions are static.
static constexpr std::array kScalars{
    GSTNODE_SCALAR(guint8, 1, uint8),   GSTNODE_SCALAR(gint8, 1, int8),
    GSTNODE_ORDERS(guint16, 2, uint16), GSTNODE_ORDERS(gint16, 2, int16),
    GSTNODE_ORDERS(guint32, 3, uint24), GSTNODE_ORDERS(gint32, 3, int24),
    GSTNODE_ORDERS(guint32, 4, uint32), GSTNODE_ORDERS(gint32, 4, int32),
    GSTNODE_ORDERS(guint64, 8, uint64), GSTNODE_ORDERS(gint64, 8, int64),
    GSTNODE_ORDERS(gfloat, 4, float32), GSTNODE_ORDERS(gdouble, 8, float64),
};

#undef GSTNODE_ORDERS
#undef GSTNODE_SCALAR

}  // namespace gstnode

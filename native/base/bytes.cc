// Byte and bit readers and writers. They keep no state here: each call sets one up over the bytes
// in focus, at the position that JS gives. lib/base/bytes/memory.ts says why those bytes are still
// there.
#include <gst/base/base.h>

#include "base/scalars.h"
#include "modules.h"

namespace gstnode {
namespace {

[[noreturn]] void ThrowOutOfBounds() {
  throw Failure("not-enough-data", "The bytes end before that");
}

void Focus(Env& env, Bytes bytes) { env.focus() = bytes; }

// Over the `size` bytes from `pos` on.
GstByteReader ReaderAt(Env& env, std::size_t pos, std::size_t size) {
  const Bytes& all = env.focus();
  if (pos > all.size || size > all.size - pos || size > G_MAXUINT) ThrowOutOfBounds();
  return ReaderOver(static_cast<const guint8*>(all.data) + pos, static_cast<guint>(size));
}

guint8* WritableAt(Env& env, std::size_t pos, std::size_t size) {
  return const_cast<guint8*>(ReaderAt(env, pos, size).data);
}

GstByteWriter WriterAt(Env& env, std::size_t pos, std::size_t size) {
  GstByteWriter writer;
  gst_byte_writer_init_with_data(&writer, WritableAt(env, pos, size), size, FALSE);
  return writer;
}

// For single values, JS and the addon share this. Through Node-API, the arguments and the result
// would cost three times as much as the call.
struct Registers {
  guint32 kind;
  guint32 pos;
  Cell value;
};

Registers& RegistersOf(Env& env) { return *static_cast<Registers*>(env.registers()); }

// lib/base/bytes/memory.ts keeps the buffer for good, and shows it to nobody.
void UseRegisters(Env& env, Bytes bytes) {
  if (bytes.size < sizeof(Registers)) ThrowOutOfBounds();
  env.registers() = const_cast<void*>(bytes.data);
}

// Not through Exports::Add, whose guards would double the time, and nothing here can need them.
napi_value ReadScalar(napi_env js, napi_callback_info info) {
  void* data = nullptr;
  napi_get_cb_info(js, info, nullptr, nullptr, nullptr, &data);
  Env& env = *static_cast<Env*>(data);
  try {
    Registers& io = RegistersOf(env);
    const Scalar& scalar = kScalars.at(io.kind);
    scalar.read_column(ReaderAt(env, io.pos, scalar.size), &io.value, {1, scalar.size, 1});
  } catch (...) {
    env.RethrowToJs();
  }
  return nullptr;
}

void WriteScalar(Env& env) {
  const Registers& io = RegistersOf(env);
  const Scalar& scalar = kScalars.at(io.kind);
  scalar.write_column(WriterAt(env, io.pos, scalar.size), &io.value, {1, scalar.size, 1});
}

void ReadArray(Env& env, std::size_t kind, std::size_t pos, Bytes items) {
  const Scalar& scalar = kScalars.at(kind);
  const std::size_t count = items.size / scalar.item_size;
  scalar.read_array(ReaderAt(env, pos, count * scalar.size), const_cast<void*>(items.data), count);
}

void WriteArray(Env& env, std::size_t kind, std::size_t pos, Bytes items) {
  const Scalar& scalar = kScalars.at(kind);
  const std::size_t count = items.size / scalar.item_size;
  scalar.write_array(WriterAt(env, pos, count * scalar.size), items.data, count);
}

// Calls `visit` for each field of a layout, with where it starts, the bytes from there to the end
// of the records, and its first cell.
template <class Visit>
void EachColumn(Bytes layout, std::size_t pos, std::size_t count, Bytes cells, Visit visit) {
  const auto* kinds = static_cast<const guint8*>(layout.data);
  Column column{count, 0, layout.size};
  for (std::size_t i = 0; i < layout.size; ++i) column.record_size += kScalars.at(kinds[i]).size;
  if (count == 0 || count * layout.size > cells.size / sizeof(Cell)) ThrowOutOfBounds();
  const std::size_t end = pos + count * column.record_size;
  for (std::size_t i = 0; i < layout.size; pos += kScalars[kinds[i++]].size) {
    visit(kScalars[kinds[i]], pos, end - pos, static_cast<Cell*>(const_cast<void*>(cells.data)) + i,
          column);
  }
}

void ReadRecords(Env& env, Bytes layout, std::size_t pos, std::size_t count, Bytes cells) {
  EachColumn(layout, pos, count, cells,
             [&](const Scalar& scalar, std::size_t at, std::size_t size, Cell* to, Column column) {
               scalar.read_column(ReaderAt(env, at, size), to, column);
             });
}

void WriteRecords(Env& env, Bytes layout, std::size_t pos, std::size_t count, Bytes cells) {
  EachColumn(layout, pos, count, cells,
             [&](const Scalar& scalar, std::size_t at, std::size_t size, Cell* from,
                 Column column) { scalar.write_column(WriterAt(env, at, size), from, column); });
}

// Brackets call the function, and not the macro of its name, in which the analyzer sees a leak.
void WriteData(Env& env, std::size_t pos, Bytes bytes) {
  GstByteWriter writer = WriterAt(env, pos, bytes.size);
  (gst_byte_writer_put_data)(&writer, static_cast<const guint8*>(bytes.data), bytes.size);
}

void FillData(Env& env, std::size_t pos, guint8 value, guint size) {
  GstByteWriter writer = WriterAt(env, pos, size);
  (gst_byte_writer_fill)(&writer, value, size);
}

// The bytes of a string with its terminator, or 0 if it has none.
guint StringSize(Env& env, std::size_t pos, std::size_t size, int unit) {
  GstByteReader reader = ReaderAt(env, pos, size);
  const auto skip = unit == 1   ? gst_byte_reader_skip_string_utf8
                    : unit == 2 ? gst_byte_reader_skip_string_utf16
                                : gst_byte_reader_skip_string_utf32;
  skip(&reader);
  return gst_byte_reader_get_pos(&reader);
}

Napi::Value ScanBytes(Env& env, std::size_t pos, guint size, guint32 mask, guint32 pattern) {
  const GstByteReader reader = ReaderAt(env, pos, size);
  guint32 value = 0;
  const guint at = gst_byte_reader_masked_scan_uint32_peek(&reader, mask, pattern, 0, size, &value);
  return at == G_MAXUINT ? env.js().Null() : Tuple(env, at, value);
}

// Over the `count` bits from bit `pos` on. Only those bytes, since it counts in 32 bits.
GstBitReader BitReaderAt(Env& env, std::size_t pos, guint count) {
  const GstByteReader bytes = ReaderAt(env, pos / 8, (pos % 8 + count + 7) / 8);
  GstBitReader reader;
  gst_bit_reader_init(&reader, bytes.data, bytes.size);
  gst_bit_reader_skip(&reader, pos % 8);
  return reader;
}

Napi::Value ReadBits(Env& env, std::size_t pos, guint count, bool as_bigint) {
  GstBitReader reader = BitReaderAt(env, pos, count);
  guint64 value = 0;
  if (gst_bit_reader_get_bits_uint64(&reader, &value, count) == FALSE) ThrowOutOfBounds();
  return as_bigint ? Napi::BigInt::New(env.js(), std::uint64_t{value}) : ToJs(env, value);
}

void WriteBits(Env& env, std::size_t pos, guint count, Napi::BigInt number) {
  const guint first = pos % 8;
  const guint size = (first + count + 7) / 8;
  guint8* data = WritableAt(env, pos / 8, size);
  // The writer only ever sets bits, so those that are written over must be cleared.
  for (guint bit = first; bit < first + count; ++bit) data[bit / 8] &= ~(0x80U >> (bit % 8));
  GstBitWriter writer;
  gst_bit_writer_init_with_data(&writer, data, size, FALSE);
  gst_bit_writer_set_pos(&writer, first);
  bool lossless = false;
  (gst_bit_writer_put_bits_uint64)(&writer, number.Uint64Value(&lossless), count);
}

}  // namespace

void ExportBytes(Exports& exports) {
  exports.Define("readScalar", ReadScalar)
      .Add<UseRegisters>("useRegisters")
      .Add<Focus>("focus")
      .Add<WriteScalar>("writeScalar")
      .Add<ReadArray>("readArray")
      .Add<WriteArray>("writeArray")
      .Add<ReadRecords>("readRecords")
      .Add<WriteRecords>("writeRecords")
      .Add<WriteData>("writeData")
      .Add<FillData>("fillData")
      .Add<StringSize>("stringSize")
      .Add<ScanBytes>("scanBytes")
      .Add<ReadBits>("readBits")
      .Add<WriteBits>("writeBits");
}

}  // namespace gstnode

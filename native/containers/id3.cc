#include "containers/id3.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "containers/errors.h"

namespace gstnode::containers {
namespace {

struct Id3Frame {
  const char* tag;
  const char* stand_in;
  std::string_view id;
};
constexpr std::array<Id3Frame, 2> kId3Frames = {
    {{"comment", "~co", "COMM"}, {"lyrics", "~ly", "USLT"}}};
// The size of the tag's header, and of each frame's header.
constexpr std::size_t kId3Header = 10;

// Padding follows the last frame.
void RenameStandIns(std::string& tag) {
  for (std::size_t at = kId3Header; at + kId3Header < tag.size() && tag[at] != 0;) {
    const std::size_t name = at + kId3Header + 1;
    for (const Id3Frame& frame : kId3Frames) {
      if (tag.compare(at, 4, "TXXX") != 0 || std::string_view(&tag[name]) != frame.stand_in)
        continue;
      // Apple's players show no other language.
      tag.replace(at, 4, frame.id).replace(name, 3, "eng");
    }
    std::size_t size = 0;
    for (std::size_t i = 4; i < 8; ++i) size = size << 7 | (tag[at + i] & 0x7f);
    at += kId3Header + size;
  }
}

void FreeMemoryIo(AVIOContext* memory) {
  std::uint8_t* bytes = nullptr;
  avio_close_dyn_buf(memory, &bytes);
  av_free(bytes);
}

}  // namespace

void WriteId3Tag(AVFormatContext& context, const std::function<void()>& write_header) {
  for (const Id3Frame& frame : kId3Frames) {
    const AVDictionaryEntry* entry = av_dict_get(context.metadata, frame.tag, nullptr, 0);
    if (entry == nullptr) continue;
    Checked(av_dict_set(&context.metadata, frame.stand_in, entry->value, 0));
    av_dict_set(&context.metadata, frame.tag, nullptr, 0);
  }
  AVIOContext* opened = nullptr;
  Checked(avio_open_dyn_buf(&opened));
  const Owned<AVIOContext, FreeMemoryIo> memory(opened);
  // The muxer checks this to know whether it can seek back to write the length.
  memory->seekable = context.pb->seekable;
  AVIOContext* destination = std::exchange(context.pb, memory.get());
  try {
    write_header();
  } catch (...) {
    context.pb = destination;
    throw;
  }
  context.pb = destination;

  std::uint8_t* bytes = nullptr;
  const int size = avio_get_dyn_buf(memory.get(), &bytes);
  std::string header(bytes, bytes + size);
  RenameStandIns(header);
  avio_write(destination, reinterpret_cast<const std::uint8_t*>(header.data()), size);
}

}  // namespace gstnode::containers

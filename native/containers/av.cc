#include "containers/av.h"

#include <algorithm>

namespace gstnode::containers {

// libavformat 60 moved side data from the stream to its parameters, but only in a minor version.
G_GNUC_BEGIN_IGNORE_DEPRECATIONS

std::vector<SideData> SideDataOf(const AVStream& stream) {
#if LIBAVFORMAT_VERSION_MAJOR >= 61
  const AVPacketSideData* entries = stream.codecpar->coded_side_data;
  const int count = stream.codecpar->nb_coded_side_data;
#else
  const AVPacketSideData* entries = stream.side_data;
  const int count = stream.nb_side_data;
#endif
  std::vector<SideData> all;
  all.reserve(count);
  for (int i = 0; i < count; ++i)
    all.push_back({entries[i].type, {entries[i].data, entries[i].data + entries[i].size}});
  return all;
}

void AddSideData(AVStream& stream, const SideData& side_data) {
  const auto& [type, bytes] = side_data;
#if LIBAVFORMAT_VERSION_MAJOR >= 61
  AVCodecParameters& parameters = *stream.codecpar;
  std::uint8_t* data =
      Allocated(av_packet_side_data_new(&parameters.coded_side_data, &parameters.nb_coded_side_data,
                                        type, bytes.size(), 0))
          ->data;
#else
  std::uint8_t* data =
      Allocated(av_stream_new_side_data(&stream, type, static_cast<int>(bytes.size())));
#endif
  std::copy(bytes.begin(), bytes.end(), data);
}

G_GNUC_END_IGNORE_DEPRECATIONS

std::int64_t LastIndexedByte(AVStream& stream) {
#if LIBAVFORMAT_VERSION_MAJOR >= 59
  const AVIndexEntry* last =
      avformat_index_get_entry(&stream, avformat_index_get_entries_count(&stream) - 1);
#else
  const AVIndexEntry* last =
      stream.nb_index_entries > 0 ? &stream.index_entries[stream.nb_index_entries - 1] : nullptr;
#endif
  return last != nullptr ? av_sat_add64(last->pos, last->size) : 0;
}

void SetExtradata(AVCodecParameters& parameters, const std::uint8_t* data, std::size_t size) {
  av_freep(&parameters.extradata);
  parameters.extradata_size = 0;
  parameters.extradata =
      static_cast<std::uint8_t*>(Allocated(av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE)));
  parameters.extradata_size = static_cast<int>(size);
  std::copy_n(data, size, parameters.extradata);
}

}  // namespace gstnode::containers

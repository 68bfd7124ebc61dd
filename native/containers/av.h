// FFmpeg's headers, smart pointers for its objects, and shims for libavformat 58 to 62.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <new>
#include <vector>

#include "runtime/ref.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavcodec/bsf.h>
#include <libavcodec/vorbis_parser.h>
#include <libavformat/avformat.h>
#include <libavutil/channel_layout.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

namespace gstnode::containers {

// In nanoseconds. Unlike a GstClockTime it can be negative, as an encoder's delay is.
using Time = std::int64_t;
inline constexpr Time kNoTime = AV_NOPTS_VALUE;
// Later than any time, with room to add to it.
inline constexpr Time kNever = std::numeric_limits<Time>::max() / 4;
inline constexpr Time kSecond = 1'000'000'000;
inline constexpr Time kMillisecond = 1'000'000;
inline constexpr AVRational kNanoseconds = {1, kSecond};

// Files can state any time at all, so the result is held within ±kNever.
inline Time ToTime(std::int64_t ticks, AVRational time_base) {
  if (ticks == AV_NOPTS_VALUE) return kNoTime;
  return av_clip64(av_rescale_q(ticks, time_base, kNanoseconds), -kNever, kNever);
}

inline std::int64_t ToTicks(Time time, AVRational time_base) {
  return av_rescale_q(time, kNanoseconds, time_base);
}

template <class T, void (*Free)(T**)>
struct AvFreer {
  void operator()(T* ptr) const { Free(&ptr); }
};

// Sole ownership of something that FFmpeg frees by the address of its pointer.
template <class T, void (*Free)(T**)>
using AvOwned = std::unique_ptr<T, AvFreer<T, Free>>;

inline void FreeIo(AVIOContext** io) {
  av_freep(&(*io)->buffer);
  avio_context_free(io);
}

using Packet = AvOwned<AVPacket, av_packet_free>;
using Frame = AvOwned<AVFrame, av_frame_free>;
using Codec = AvOwned<AVCodecContext, avcodec_free_context>;
using Parameters = AvOwned<AVCodecParameters, avcodec_parameters_free>;
using Io = AvOwned<AVIOContext, FreeIo>;

// For the result of one of FFmpeg's allocators.
template <class T>
T* Allocated(T* ptr) {
  if (ptr == nullptr) throw std::bad_alloc();
  return ptr;
}

inline Packet NewPacket() { return Packet(Allocated(av_packet_alloc())); }
inline Frame NewFrame() { return Frame(Allocated(av_frame_alloc())); }

inline bool IsKeyFrame(const AVPacket& packet) { return (packet.flags & AV_PKT_FLAG_KEY) != 0; }
// Whether an edit list hides the packet, which is there only so that others can be decoded.
inline bool IsHidden(const AVPacket& packet) { return (packet.flags & AV_PKT_FLAG_DISCARD) != 0; }

class Dictionary {
 public:
  Dictionary() = default;
  Dictionary(Dictionary&& other) noexcept : entries_(std::exchange(other.entries_, nullptr)) {}
  ~Dictionary() { av_dict_free(&entries_); }

  void Set(const char* key, const char* value) { av_dict_set(&entries_, key, value, 0); }
  void Set(const char* key, std::int64_t value) { av_dict_set_int(&entries_, key, value, 0); }
  AVDictionary** address() { return &entries_; }

 private:
  AVDictionary* entries_ = nullptr;
};

// The value of a key, or an empty text.
inline std::string ValueIn(const AVDictionary* entries, const char* key) {
  const AVDictionaryEntry* entry = av_dict_get(entries, key, nullptr, 0);
  return entry != nullptr ? entry->value : "";
}

struct Channels {
  int count = 0;
  // FFmpeg's AV_CH_ bits. Zero if the channel positions are not known.
  std::uint64_t mask = 0;
};

// The channels of a frame, a codec context or codec parameters.
template <class T>
Channels ChannelsOf(const T& holder) {
#if LIBAVFORMAT_VERSION_MAJOR >= 59
  const AVChannelLayout& layout = holder.ch_layout;
  return {layout.nb_channels, layout.order == AV_CHANNEL_ORDER_NATIVE ? layout.u.mask : 0};
#else
  return {holder.channels, holder.channel_layout};
#endif
}

template <class T>
void SetChannels(T& holder, Channels channels) {
#if LIBAVFORMAT_VERSION_MAJOR >= 59
  av_channel_layout_uninit(&holder.ch_layout);
  holder.ch_layout.order = channels.mask != 0 ? AV_CHANNEL_ORDER_NATIVE : AV_CHANNEL_ORDER_UNSPEC;
  holder.ch_layout.nb_channels = channels.count;
  holder.ch_layout.u.mask = channels.mask;
#else
  holder.channels = channels.count;
  holder.channel_layout = channels.mask;
#endif
}

#if LIBAVFORMAT_VERSION_MAJOR >= 61
using WrittenBytes = const std::uint8_t*;
inline bool IsInterlaced(const AVFrame& frame) { return frame.flags & AV_FRAME_FLAG_INTERLACED; }
inline bool IsTopFieldFirst(const AVFrame& frame) {
  return frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST;
}
#else
using WrittenBytes = std::uint8_t*;
G_GNUC_BEGIN_IGNORE_DEPRECATIONS
inline bool IsInterlaced(const AVFrame& frame) { return frame.interlaced_frame != 0; }
inline bool IsTopFieldFirst(const AVFrame& frame) { return frame.top_field_first != 0; }
G_GNUC_END_IGNORE_DEPRECATIONS
#endif

inline Time DurationOf(const AVFrame& frame) {
#if LIBAVFORMAT_VERSION_MAJOR >= 60
  return frame.duration;
#else
  return frame.pkt_duration;
#endif
}

inline void SetTimes(AVFrame& frame, Time time, Time duration) {
  frame.pts = time;
#if LIBAVFORMAT_VERSION_MAJOR >= 60
  frame.duration = duration;
#else
  frame.pkt_duration = duration;
#endif
}

// Frames with memory of their own, which is yet to be filled.
Frame NewPicture(AVPixelFormat format, int width, int height);
Frame NewSamples(AVSampleFormat format, int rate, Channels channels, int count);

inline bool IsHdr(AVColorTransferCharacteristic transfer) {
  return transfer == AVCOL_TRC_SMPTE2084 || transfer == AVCOL_TRC_ARIB_STD_B67;
}

// Whether a YUV matrix is valid. Some writers store the value for RGB, or a meaningless one.
inline bool StatesMatrix(AVColorSpace matrix) {
  return matrix != AVCOL_SPC_RGB && matrix != AVCOL_SPC_UNSPECIFIED &&
         matrix != AVCOL_SPC_RESERVED && av_color_space_name(matrix) != nullptr;
}

// The static HDR metadata: each kind's side data type on a stream and on a frame.
inline constexpr std::array<std::pair<AVPacketSideDataType, AVFrameSideDataType>, 2> kHdrSideData =
    {{
        {AV_PKT_DATA_MASTERING_DISPLAY_METADATA, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA},
        {AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL},
    }};

// Null if the frame has none of that type.
template <class T>
const T* SideDataIn(const AVFrame& frame, AVFrameSideDataType type) {
  const AVFrameSideData* entry = av_frame_get_side_data(&frame, type);
  const bool is_whole = entry != nullptr && static_cast<std::size_t>(entry->size) >= sizeof(T);
  return is_whole ? reinterpret_cast<const T*>(entry->data) : nullptr;
}

// A fact about a whole stream, such as its rotation.
struct SideData {
  AVPacketSideDataType type;
  std::vector<std::uint8_t> bytes;
};

std::vector<SideData> SideDataOf(const AVStream& stream);
void AddSideData(AVStream& stream, const SideData& side_data);

int IndexSizeOf(const AVStream& stream);
// Null for a position that the index does not have.
const AVIndexEntry* IndexEntryOf(AVStream& stream, int position);

void SetExtradata(AVCodecParameters& parameters, const std::uint8_t* data, std::size_t size);

// The codec delay: how long before time zero an audio stream begins.
inline Time DelayOf(const AVCodecParameters& parameters) {
  if (parameters.codec_type != AVMEDIA_TYPE_AUDIO || parameters.sample_rate <= 0) return 0;
  return ToTime(parameters.initial_padding, AVRational{1, parameters.sample_rate});
}

// Whether a stream has a duration. An MP4 marks an unknown one by setting all bits.
inline bool StatesLength(const AVStream& stream) {
  return stream.duration > 0 && stream.duration != std::numeric_limits<std::uint32_t>::max();
}

// Whether a stream is ordinary video or audio, and not cover art.
inline bool IsVideoOrAudio(const AVStream& stream) {
  const AVMediaType type = stream.codecpar->codec_type;
  return (type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO) &&
         (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
}

inline std::vector<AVStream*> StreamsOf(const AVFormatContext& context) {
  return {context.streams, context.streams + context.nb_streams};
}

}  // namespace gstnode::containers

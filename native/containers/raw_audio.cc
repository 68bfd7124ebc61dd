#include "containers/raw_audio.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <cstring>

#include "containers/errors.h"

namespace gstnode::containers {
namespace {

// By their count, where channels are if nothing says otherwise. WAV, FLAC and Vorbis agree on it.
constexpr std::array<std::uint64_t, 9> kUsualLayouts = {
    0,
    AV_CH_LAYOUT_MONO,
    AV_CH_LAYOUT_STEREO,
    AV_CH_LAYOUT_SURROUND,
    AV_CH_LAYOUT_QUAD,
    AV_CH_LAYOUT_5POINT0_BACK,
    AV_CH_LAYOUT_5POINT1_BACK,
    AV_CH_LAYOUT_6POINT1,
    AV_CH_LAYOUT_7POINT1,
};
// The two libraries number the places up to the rear centre alike. GStreamer then has a second LFE.
constexpr std::uint64_t kFrontAndRear = 0x1ff;
constexpr std::uint64_t kSides = AV_CH_SIDE_LEFT | AV_CH_SIDE_RIGHT;
constexpr std::uint64_t kRear = AV_CH_BACK_LEFT | AV_CH_BACK_RIGHT;
constexpr int kMaxChannels = 64;

GstAudioFormat AudioFormatOf(AVSampleFormat format) {
  switch (av_get_packed_sample_fmt(format)) {
    case AV_SAMPLE_FMT_U8:
      return GST_AUDIO_FORMAT_U8;
    case AV_SAMPLE_FMT_S16:
      return GST_AUDIO_FORMAT_S16;
    case AV_SAMPLE_FMT_S32:
      return GST_AUDIO_FORMAT_S32;
    case AV_SAMPLE_FMT_FLT:
      return GST_AUDIO_FORMAT_F32;
    case AV_SAMPLE_FMT_DBL:
      return GST_AUDIO_FORMAT_F64;
    default:
      throw Error(GST_STREAM_ERROR_DECODE, "its samples are of a type that GStreamer lacks");
  }
}

// With a width that is known when it is compiled, each sample is one move.
template <std::size_t kWidth>
void CopyStrided(const std::uint8_t* from, std::size_t from_step, std::uint8_t* to,
                 std::size_t to_step, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i)
    std::memcpy(to + i * to_step * kWidth, from + i * from_step * kWidth, kWidth);
}

auto StridedCopyFor(std::size_t width) {
  return width == 1   ? CopyStrided<1>
         : width == 2 ? CopyStrided<2>
         : width == 4 ? CopyStrided<4>
                      : CopyStrided<8>;
}

}  // namespace

guint64 ChannelMaskOf(Channels channels) {
  if (channels.count < 2 || channels.count >= static_cast<int>(kUsualLayouts.size())) return 0;
  std::uint64_t mask = channels.mask;
  const bool is_usable = (mask & ~(kFrontAndRear | kSides)) == 0 &&
                         static_cast<int>(std::bitset<64>(mask).count()) == channels.count;
  if (!is_usable) mask = kUsualLayouts[channels.count];
  // The one surround pair of 5.1 is called the sides by some codecs, and the rear by others.
  if (mask == (kUsualLayouts[channels.count] ^ kRear ^ kSides)) mask ^= kRear ^ kSides;
  return (mask & kFrontAndRear) | (mask & kSides) << 1;
}

Channels ChannelsIn(const GstAudioInfo& info) {
  if (info.channels == 1) return {1, AV_CH_LAYOUT_MONO};
  guint64 mask = 0;
  gst_audio_channel_positions_to_mask(info.position, info.channels, FALSE, &mask);
  return {info.channels, (mask & kFrontAndRear) | (mask >> 1 & kSides)};
}

Ref<GstCaps> AudioCapsOf(const AVFrame& frame) {
  const Channels channels = ChannelsOf(frame);
  if (channels.count < 1 || channels.count > kMaxChannels || frame.sample_rate < 1)
    throw Error(GST_STREAM_ERROR_DECODE, "its sound has a rate or channels that GStreamer lacks");
  const GstAudioFormat format = AudioFormatOf(static_cast<AVSampleFormat>(frame.format));
  auto caps = Adopt(gst_caps_new_simple("audio/x-raw", "format", G_TYPE_STRING,
                                        gst_audio_format_to_string(format), "layout", G_TYPE_STRING,
                                        "interleaved", "rate", G_TYPE_INT, frame.sample_rate,
                                        "channels", G_TYPE_INT, channels.count, nullptr));
  if (channels.count > 1)
    gst_caps_set_simple(caps.get(), "channel-mask", GST_TYPE_BITMASK, ChannelMaskOf(channels),
                        nullptr);
  return caps;
}

void Interleave(const AVFrame& frame, int first, int count, std::uint8_t* into) {
  const auto format = static_cast<AVSampleFormat>(frame.format);
  const std::size_t width = av_get_bytes_per_sample(format);
  const std::size_t channels = ChannelsOf(frame).count;
  if (av_sample_fmt_is_planar(format) == 0) {
    std::copy_n(frame.extended_data[0] + first * channels * width, count * channels * width, into);
    return;
  }
  for (std::size_t i = 0; i < channels; ++i)
    StridedCopyFor(width)(frame.extended_data[i] + first * width, 1, into + i * width, channels,
                          count);
}

void Deinterleave(const std::uint8_t* samples, AVFrame& frame) {
  const auto format = static_cast<AVSampleFormat>(frame.format);
  const std::size_t width = av_get_bytes_per_sample(format);
  const std::size_t channels = ChannelsOf(frame).count;
  if (av_sample_fmt_is_planar(format) == 0) {
    std::copy_n(samples, frame.nb_samples * channels * width, frame.extended_data[0]);
    return;
  }
  for (std::size_t i = 0; i < channels; ++i)
    StridedCopyFor(width)(samples + i * width, channels, frame.extended_data[i], 1,
                          frame.nb_samples);
}

}  // namespace gstnode::containers

#include "containers/raw_audio.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <cstring>

#include "containers/errors.h"

namespace gstnode::containers {
namespace {

// The default layouts, by channel count. WAV, FLAC and Vorbis agree on them.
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
// GStreamer's position for each of the first bits of FFmpeg's channel mask. Positions that
// GStreamer orders differently are marked invalid.
constexpr std::array<GstAudioChannelPosition, 18> kPositions = {
    GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT,
    GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_FRONT_CENTER,
    GST_AUDIO_CHANNEL_POSITION_LFE1,
    GST_AUDIO_CHANNEL_POSITION_REAR_LEFT,
    GST_AUDIO_CHANNEL_POSITION_REAR_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT_OF_CENTER,
    GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT_OF_CENTER,
    GST_AUDIO_CHANNEL_POSITION_REAR_CENTER,
    GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT,
    GST_AUDIO_CHANNEL_POSITION_SIDE_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_INVALID,
    GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_LEFT,
    GST_AUDIO_CHANNEL_POSITION_INVALID,
    GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_TOP_REAR_LEFT,
    GST_AUDIO_CHANNEL_POSITION_INVALID,
    GST_AUDIO_CHANNEL_POSITION_TOP_REAR_RIGHT,
};
constexpr std::array<std::pair<AVSampleFormat, GstAudioFormat>, 5> kSampleFormats = {{
    {AV_SAMPLE_FMT_U8, GST_AUDIO_FORMAT_U8},
    {AV_SAMPLE_FMT_S16, GST_AUDIO_FORMAT_S16},
    {AV_SAMPLE_FMT_S32, GST_AUDIO_FORMAT_S32},
    {AV_SAMPLE_FMT_FLT, GST_AUDIO_FORMAT_F32},
    {AV_SAMPLE_FMT_DBL, GST_AUDIO_FORMAT_F64},
}};
constexpr int kMaxChannels = 64;

int CountOf(std::uint64_t mask) { return static_cast<int>(std::bitset<64>(mask).count()); }

// Converts FFmpeg's channel mask to GStreamer's, or back. Drops positions that the other lacks.
std::uint64_t Translated(std::uint64_t mask, bool is_to_gstreamer) {
  std::uint64_t translated = 0;
  for (int place = 0; place < static_cast<int>(kPositions.size()); ++place) {
    const int position = kPositions[place];
    if (position >= 0 && (mask >> (is_to_gstreamer ? place : position) & 1) != 0)
      translated |= std::uint64_t{1} << (is_to_gstreamer ? position : place);
  }
  return translated;
}

Ref<GstCaps> AudioCapsOf(const AVFrame& frame) {
  auto [count, mask] = KnownPlaces(ChannelsOf(frame));
  if (count < 1 || count > kMaxChannels || frame.sample_rate < 1)
    throw Error(GST_STREAM_ERROR_DECODE, "its sound has a rate or channels that GStreamer lacks");
  if (mask == 0 && count < static_cast<int>(kUsualLayouts.size())) mask = kUsualLayouts[count];
  for (const auto& [ffmpegs, gstreamers] : kSampleFormats) {
    if (ffmpegs != av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame.format))) continue;
    auto caps = Adopt(gst_caps_new_simple(
        "audio/x-raw", "format", G_TYPE_STRING, gst_audio_format_to_string(gstreamers), "layout",
        G_TYPE_STRING, "interleaved", "rate", G_TYPE_INT, frame.sample_rate, "channels", G_TYPE_INT,
        count, nullptr));
    if (count > 1)
      gst_caps_set_simple(caps.get(), "channel-mask", GST_TYPE_BITMASK,
                          guint64{Translated(mask, true)}, nullptr);
    return caps;
  }
  throw Error(GST_STREAM_ERROR_DECODE, "its samples are of a type that GStreamer lacks");
}

std::size_t WidthOf(const AVFrame& frame) {
  return av_get_bytes_per_sample(static_cast<AVSampleFormat>(frame.format));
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

Channels KnownPlaces(Channels channels) {
  if (channels.count == 1) return {1, AV_CH_LAYOUT_MONO};
  const bool is_known = CountOf(channels.mask) == channels.count &&
                        CountOf(Translated(channels.mask, true)) == channels.count;
  return {channels.count, is_known ? channels.mask : 0};
}

bool HaveOneFormat(const AVFrame& one, const AVFrame& other) {
  const Channels channels = ChannelsOf(one);
  return one.sample_rate == other.sample_rate && one.format == other.format &&
         channels.count == ChannelsOf(other).count && channels.mask == ChannelsOf(other).mask;
}

Output AudioBuffers::New(const AVFrame& frame, std::int64_t first, std::int64_t count) {
  if (!format_ || !HaveOneFormat(frame, *format_)) {
    caps_ = AudioCapsOf(frame);
    format_ = NewFrame();
    format_->format = frame.format;
    format_->sample_rate = frame.sample_rate;
    SetChannels(*format_, ChannelsOf(frame));
  }
  const gsize size = count * ChannelsOf(frame).count * WidthOf(frame);
  void* data = Allocated(g_try_malloc(size));
  // 8-bit samples are unsigned, so their silence is 0x80.
  std::memset(data, WidthOf(frame) == 1 ? 0x80 : 0, size);
  auto buffer = Adopt(gst_buffer_new_wrapped(data, size));
  const Time time = std::max(ToTime(first, {1, frame.sample_rate}), earliest_);
  GST_BUFFER_PTS(buffer.get()) = time;
  GST_BUFFER_DURATION(buffer.get()) =
      std::max<Time>(ToTime(first + count, {1, frame.sample_rate}) - time, 0);
  GST_BUFFER_OFFSET(buffer.get()) = first;
  GST_BUFFER_OFFSET_END(buffer.get()) = first + count;
  return {caps_, std::move(buffer)};
}

Output AudioBuffers::Wrap(const AVFrame& frame) {
  const std::int64_t first = ToTicks(std::max<Time>(frame.pts, 0), {1, frame.sample_rate});
  Output output = New(frame, first, frame.nb_samples);
  Interleave(frame, 0, frame.nb_samples, output.buffer.get(), 0);
  return output;
}

Frame AudioFrameOf(const Output& sound) {
  GstAudioInfo info;
  const bool is_sound = gst_audio_info_from_caps(&info, sound.caps.get()) != FALSE;
  for (const auto& [ffmpegs, gstreamers] : kSampleFormats) {
    if (!is_sound || gstreamers != GST_AUDIO_INFO_FORMAT(&info)) continue;
    guint64 mask = 0;
    gst_audio_channel_positions_to_mask(info.position, info.channels, FALSE, &mask);
    const auto count = static_cast<int>(gst_buffer_get_size(sound.buffer.get()) / info.bpf);
    Frame frame = NewSamples(ffmpegs, info.rate,
                             KnownPlaces({info.channels, Translated(mask, false)}), count);
    gst_buffer_extract(sound.buffer.get(), 0, frame->data[0], static_cast<gsize>(count) * info.bpf);
    frame->pts = static_cast<Time>(GST_BUFFER_PTS(sound.buffer.get()));
    return frame;
  }
  throw Error(GST_STREAM_ERROR_FORMAT, "its samples are of a type that jobs do not take");
}

void Interleave(const AVFrame& frame, int first, int count, GstBuffer* into, std::int64_t at) {
  const std::size_t width = WidthOf(frame);
  const std::size_t channels = ChannelsOf(frame).count;
  GstMapInfo mapped;
  if (gst_buffer_map(into, &mapped, GST_MAP_WRITE) == FALSE) throw std::bad_alloc();
  std::uint8_t* to = mapped.data + at * channels * width;
  if (av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) == 0) {
    std::copy_n(frame.extended_data[0] + first * channels * width, count * channels * width, to);
  } else {
    for (std::size_t i = 0; i < channels; ++i)
      StridedCopyFor(width)(frame.extended_data[i] + first * width, 1, to + i * width, channels,
                            count);
  }
  gst_buffer_unmap(into, &mapped);
}

void Deinterleave(const std::uint8_t* samples, AVFrame& frame) {
  const auto format = static_cast<AVSampleFormat>(frame.format);
  const std::size_t width = WidthOf(frame);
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

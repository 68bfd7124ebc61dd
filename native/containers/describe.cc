#include "containers/describe.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "containers/decoder.h"
#include "containers/demuxer.h"
#include "containers/raw_audio.h"

extern "C" {
#include <libavutil/dovi_meta.h>
}

namespace gstnode::containers {
namespace {

// Four entries of a display matrix are enough to tell rotation and mirroring.
void SetMatrix(Record& record, const std::uint8_t* data, std::size_t size) {
  std::array<std::int32_t, 9> matrix{};
  if (size < sizeof matrix) return;
  std::memcpy(matrix.data(), data, sizeof matrix);
  record.SetNumber("a", matrix[0]).SetNumber("b", matrix[1]);
  record.SetNumber("c", matrix[3]).SetNumber("d", matrix[4]);
}

void DescribeVideo(Record& record, const Container& container, AVStream& stream) {
  const AVCodecParameters& parameters = *stream.codecpar;
  const AVCodec* decoder = DecoderFor(stream);
  const AVRational aspect = av_guess_sample_aspect_ratio(&container.context(), &stream, nullptr);
  const AVPixFmtDescriptor* pixels =
      av_pix_fmt_desc_get(static_cast<AVPixelFormat>(parameters.format));
  record.SetNumber("width", parameters.width)
      .SetNumber("height", parameters.height)
      .SetFraction("pixelAspect", aspect.num > 0 && aspect.den > 0 ? aspect : AVRational{1, 1})
      .SetFraction("framerate", FrameRateOf(container, stream))
      .SetNumber("bits", pixels != nullptr ? pixels->comp[0].depth : 8)
      .SetFlag("decodesAhead",
               decoder != nullptr && (decoder->capabilities & AV_CODEC_CAP_FRAME_THREADS) != 0)
      .SetText("format", pixels != nullptr ? pixels->name : "")
      .SetFlag("hasAlpha", (pixels != nullptr && (pixels->flags & AV_PIX_FMT_FLAG_ALPHA) != 0 &&
                            !HasUnusedAlpha(container, stream)) ||
                               ValueIn(stream.metadata, "alpha_mode") == "1")
      .SetText("matrix", StatesMatrix(parameters.color_space)
                             ? av_color_space_name(parameters.color_space)
                             : "unknown")
      .SetText("primaries", av_color_primaries_name(parameters.color_primaries))
      .SetText("transfer", av_color_transfer_name(parameters.color_trc));
  for (const auto& [type, bytes] : SideDataOf(stream)) {
    if (type == AV_PKT_DATA_DISPLAYMATRIX) SetMatrix(record, bytes.data(), bytes.size());
    if (type == AV_PKT_DATA_DOVI_CONF &&
        bytes.size() > offsetof(AVDOVIDecoderConfigurationRecord, dv_profile))
      record.SetNumber("dolbyVision",
                       bytes[offsetof(AVDOVIDecoderConfigurationRecord, dv_profile)]);
  }
}

Record DescribeStream(const Container& container, AVStream& stream) {
  const AVCodecParameters& parameters = *stream.codecpar;
  const AVCodecDescriptor* codec = avcodec_descriptor_get(parameters.codec_id);
  std::array<char, AV_FOURCC_MAX_STRING_SIZE> tag{};
  Record record;
  record.SetNumber("index", stream.index)
      .SetText("type", av_get_media_type_string(parameters.codec_type))
      .SetText("codec", avcodec_get_name(parameters.codec_id))
      .SetText("codecTitle", codec != nullptr ? codec->long_name : nullptr)
      .SetText("fourCc", av_fourcc_make_string(tag.data(), parameters.codec_tag))
      .SetFlag("canDecode", DecoderFor(stream) != nullptr)
      .SetFlag("isText", codec != nullptr && (codec->props & AV_CODEC_PROP_TEXT_SUB) != 0)
      .SetNumber("disposition", stream.disposition)
      .SetTime("origin", OriginOf(container, stream))
      .SetPairs("tags", stream.metadata);
  if ((stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0) {
    const bool is_of_chapters = (stream.disposition & AV_DISPOSITION_TIMED_THUMBNAILS) != 0;
    record.SetText("type", is_of_chapters ? "data" : "cover")
        .SetBytes("data", stream.attached_pic.data, stream.attached_pic.size)
        .SetNumber("width", parameters.width)
        .SetNumber("height", parameters.height);
  } else if (parameters.codec_type == AVMEDIA_TYPE_ATTACHMENT) {
    record.SetBytes("data", parameters.extradata, parameters.extradata_size);
  } else if (parameters.codec_type == AVMEDIA_TYPE_VIDEO) {
    DescribeVideo(record, container, stream);
  } else if (parameters.codec_type == AVMEDIA_TYPE_AUDIO) {
    const Channels channels = ChannelsOf(parameters);
    record.SetNumber("rate", parameters.sample_rate)
        .SetNumber("channels", channels.count)
        .SetNumber("layout", static_cast<int>(KnownPlaces(channels).mask))
        .SetNumber("bits", parameters.bits_per_raw_sample > 0
                               ? parameters.bits_per_raw_sample
                               : 8 * av_get_bytes_per_sample(
                                         static_cast<AVSampleFormat>(parameters.format)));
  }
  return record;
}

std::vector<Record> DescribeChapters(const AVFormatContext& context) {
  std::vector<Record> chapters(context.nb_chapters);
  for (unsigned i = 0; i < context.nb_chapters; ++i) {
    const AVChapter& chapter = *context.chapters[i];
    chapters[i]
        .SetText("title", ValueIn(chapter.metadata, "title").c_str())
        .SetTime("start", ToTime(chapter.start, chapter.time_base))
        .SetTime("stop", ToTime(chapter.end, chapter.time_base));
  }
  return chapters;
}

// Whether an image file is one picture, and not many in a row. A photo's orientation is not known
// until it is decoded, so that is added to its record here.
bool DescribeStill(const Input& input, Container& container, AVStream& stream, Record& record) {
  const std::string brand = ValueIn(container.context().metadata, "major_brand");
  if (brand == "avif" || brand == "heic" || brand == "heix" || brand == "mif1") return true;
  if (!g_str_has_suffix(container.context().iformat->name, "_pipe") && !container.Is("ico"))
    return false;
  if (stream.codecpar->codec_id != AV_CODEC_ID_MJPEG &&
      stream.codecpar->codec_id != AV_CODEC_ID_PNG &&
      stream.codecpar->codec_id != AV_CODEC_ID_WEBP &&
      stream.codecpar->codec_id != AV_CODEC_ID_TIFF)
    return container.Is("ico") || !container.Read() || !container.Read();
  // A photo can have a preview and a depth map after it, but those are of other sizes.
  constexpr int kFewestInVideo = 3;
  Codec decoder = OpenDecoder(input, stream, 1);
  for (int count = 0; count < kFewestInVideo; ++count) {
    const Packet packet = container.Read();
    const Frame frame = NewFrame();
    if (!packet || avcodec_send_packet(decoder.get(), packet.get()) < 0 ||
        avcodec_receive_frame(decoder.get(), frame.get()) < 0 ||
        frame->width != stream.codecpar->width || frame->height != stream.codecpar->height)
      return true;
    if (count > 0) continue;
    if (const auto* matrix = av_frame_get_side_data(frame.get(), AV_FRAME_DATA_DISPLAYMATRIX))
      SetMatrix(record, matrix->data, matrix->size);
    record.SetText("exifOrientation", ValueIn(frame->metadata, "Orientation").c_str());
  }
  return false;
}

// The preroll packets of an MP4 edit overlap the edit before it, and a seek can land among them.
bool HasOverlappingEdits(const Container& container) {
  for (AVStream* stream : container.IsMp4() ? container.streams() : std::vector<AVStream*>()) {
    for (int i = 1; IsVideoOrAudio(*stream) && i < IndexSizeOf(*stream); ++i)
      if (IndexEntryOf(*stream, i)->timestamp < IndexEntryOf(*stream, i - 1)->timestamp)
        return true;
  }
  return false;
}

// The duration that the input states, unless it is a guess or is ambiguous.
Time StatedDuration(const Container& container, const AVStream& main) {
  const AVFormatContext& context = container.context();
  if (context.duration <= 0 || context.duration_estimation_method == AVFMT_DURATION_FROM_BITRATE)
    return kNoTime;
  const Time origin = OriginOf(container, main);
  const Time whole = ToTime(context.duration, AVRational{1, AV_TIME_BASE});
  Time longest = 0;
  Time end = 0;
  for (const AVStream* stream : container.streams()) {
    if (!IsVideoOrAudio(*stream) || stream->duration <= 0) continue;
    if (!StatesLength(*stream)) return kNoTime;
    const Time duration = ToTime(stream->duration, stream->time_base);
    const Time start = ToTime(stream->start_time, stream->time_base);
    longest = std::max(longest, duration);
    end = std::max(end, (start != kNoTime ? start - origin : 0) + duration);
  }
  // If all tracks of an MP4 begin late, whether the gap counts depends on the FFmpeg version and on
  // fragmentation.
  if (container.IsMp4() && origin == 0 && context.start_time > 0) return kNoTime;
  // The header of an MP4 with fragments may count only the part before them.
  if (container.IsMp4()) return origin == 0 && whole + kSecond / 10 >= longest ? whole : end;

  if (container.Is("mp3")) return whole - origin;
  // Streaming writers of these formats make up a length, which only the file size can expose.
  if (container.Is("ivf,avi,wav,w64,aiff,au") && container.Size() < 0) return kNoTime;
  // In MPEG, one timestamp can stand for many frames.
  return origin == 0 && !container.Is("mpegts,mpeg") ? whole : kNoTime;
}

}  // namespace

Record Describe(const Input& input) {
  Container container(input);
  AVFormatContext& context = container.context();
#if LIBAVFORMAT_VERSION_MAJOR >= 61
  for (unsigned i = 0; i < context.nb_stream_groups; ++i) {
    if (context.stream_groups[i]->type == AV_STREAM_GROUP_PARAMS_TILE_GRID)
      throw Error(GST_STREAM_ERROR_DEMUX, "it is a picture made of tiles, which jobs cannot join");
  }
#endif
  std::vector<Record> streams;
  for (AVStream* stream : container.streams())
    streams.push_back(DescribeStream(container, *stream));
  Record record;
  record.SetText("format", context.iformat->name)
      .SetPairs("tags", context.metadata)
      .SetList("chapters", DescribeChapters(context));
  if (!streams.empty()) {
    AVStream& main = *context.streams[av_find_default_stream_index(&context)];
    const Time duration = StatedDuration(container, main);
    const bool is_video = main.codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
    const bool is_still = is_video && DescribeStill(input, container, main, streams[main.index]);
    const bool is_spliced = IsSpliced(container, main);
    // An elementary video stream has no timestamps to check a seek by.
    const bool is_bare = is_video && (context.iformat->flags & AVFMT_NOTIMESTAMPS) != 0;
    const bool has_index_or_size = container.IsMp4() || container.Size() >= 0;
    record.SetFlag("isStill", is_still)
        .SetFlag("isSpliced", is_spliced)
        .SetFlag("isSeekable",
                 !is_spliced && !is_bare && !HasOverlappingEdits(container) && has_index_or_size)
        .SetTime("duration", is_spliced || is_still ? kNoTime : duration);
    if (context.duration > 0 && (!container.IsMp4() || duration != kNoTime))
      record.SetTime("estimate", ToTime(context.duration, AVRational{1, AV_TIME_BASE}));
  }
  record.SetList("streams", std::move(streams));
  return record;
}

std::vector<Record> DescribeLateStreams(const Container& container) {
  std::vector<Record> streams;
  for (AVStream* stream : container.streams()) {
    if (stream->index >= container.streams_at_first())
      streams.push_back(DescribeStream(container, *stream));
  }
  return streams;
}

Record MeasureDuration(const Input& input) {
  Demuxer demuxer(input);
  if (input.settings.Flag("seekable")) demuxer.SkipTo(input.settings.Number("start"));
  // For a format that has no timestamps at all.
  Time sum = 0;
  while (const Packet packet = demuxer.Next())
    sum += packet->duration > 0 ? std::min(packet->duration, kSecond) : demuxer.UsualDuration();
  Record record;
  record.SetTime("time", demuxer.end() != kNoTime ? demuxer.end() : sum);
  return record;
}

Record MeasureFrameStep(const Input& input) {
  constexpr std::size_t kMostFrames = 600;
  Demuxer demuxer(input);
  std::vector<Time> steps;
  for (Packet packet; steps.size() < kMostFrames && (packet = demuxer.Next());)
    if (const Time time = demuxer.ShownAt(*packet); time != kNoTime) steps.push_back(time);
  Record record;
  if (steps.size() < 2) return record;
  std::sort(steps.begin(), steps.end());
  std::adjacent_difference(steps.begin(), steps.end(), steps.begin());
  steps.erase(steps.begin());
  std::sort(steps.begin(), steps.end());
  // The mean of those near the median, since each may have been rounded to a millisecond.
  const Time median = steps[steps.size() / 2];
  const auto first = std::lower_bound(steps.begin(), steps.end(), median - median / 4);
  const auto end = std::upper_bound(first, steps.end(), median + median / 4);
  record.SetTime("time", std::accumulate(first, end, Time{0}) / (end - first));
  return record;
}

Record FindKeyFrame(const Input& input) {
  Demuxer demuxer(input);
  const Time start = input.settings.Number("start");
  if (start > 0) demuxer.SkipTo(start + demuxer.Rounding());
  Record record;
  if (const AVPacket* first = demuxer.Peek()) record.SetTime("time", demuxer.ShownAt(*first));
  return record;
}

}  // namespace gstnode::containers

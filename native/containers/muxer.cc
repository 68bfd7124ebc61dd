#include "containers/muxer.h"

#include <algorithm>

#include "containers/id3.h"

extern "C" {
#include <libavutil/avstring.h>
#include <libavutil/opt.h>
}

namespace gstnode::containers {
namespace {

constexpr Time kLongestIgnoredGap = kSecond / 4;

// Lets the muxer of MP4 read its own output back, and no muxer open anything else.
void ConfineToDestination(AVFormatContext& context, Destination& destination) {
  context.pb = destination.context();
  context.opaque = &destination;
  context.flags |= AVFMT_FLAG_CUSTOM_IO;
  context.io_open = [](AVFormatContext* self, AVIOContext** io, const char*, int flags,
                       AVDictionary**) {
    *io = flags == AVIO_FLAG_READ ? static_cast<Destination*>(self->opaque)->OpenForReading()
                                  : nullptr;
    return *io != nullptr ? 0 : AVERROR(EPERM);
  };
#if LIBAVFORMAT_VERSION_MAJOR >= 59
  context.io_close2 = [](AVFormatContext*, AVIOContext*) { return 0; };
#else
  context.io_close = [](AVFormatContext*, AVIOContext*) {};
#endif
}

}  // namespace

bool HasGlobalHeader(const std::string& format) {
  const AVOutputFormat* muxer = av_guess_format(format.c_str(), nullptr, nullptr);
  return muxer != nullptr && (muxer->flags & AVFMT_GLOBALHEADER) != 0;
}

Muxer::Muxer(const Fields& settings, Destination& destination,
             const std::vector<const Payload*>& firsts)
    : destination_(destination), tracks_(firsts.size()) {
  const Complaints complaints;
  const std::string format = settings.Text("format");
  AVFormatContext* context = nullptr;
  if (avformat_alloc_output_context2(&context, nullptr, format.c_str(), "") < 0)
    throw Error(GST_CORE_ERROR_MISSING_PLUGIN, "this FFmpeg lacks the muxer " + format);
  context_.reset(context);
  ConfineToDestination(*context, destination);
  // Older versions call FLAC and TrueHD in MP4 experimental.
  context->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
  settings.CopyPairs("tags", &context->metadata);
  if (settings.Has("segmentDuration")) boundaries_.emplace(settings.Number("segmentDuration"));
  const std::vector<Fields> tracks = settings.List("tracks");
  for (std::size_t i = 0; i < firsts.size(); ++i)
    if (firsts[i] != nullptr) tracks_[i].stream = AddTrack(tracks.at(i), *firsts[i]->header);
  SetOffsets(settings.Number("start"), firsts);
  AddChapters(settings);
  const std::vector<Packet> covers = AddAttachments(settings);
  Dictionary options;
  settings.CopyPairs("options", options.address());
  const auto write_header = [&] {
    Check(avformat_write_header(context, options.address()), GST_STREAM_ERROR_FORMAT, complaints);
    for (const Packet& cover : covers)
      Check(av_write_frame(context, cover.get()), GST_STREAM_ERROR_FORMAT, complaints);
  };
  if (Is("mp3"))
    WriteId3Tag(*context, write_header);
  else
    write_header();
}

bool Muxer::Is(const char* names) const {
  return av_match_name(context_->oformat->name, names) != 0;
}

AVStream* Muxer::AddStream(const Fields& settings) {
  AVStream* stream = Allocated(avformat_new_stream(context_.get(), nullptr));
  stream->disposition = static_cast<int>(settings.Number("disposition"));
  settings.CopyPairs("tags", &stream->metadata);
  return stream;
}

AVStream* Muxer::AddTrack(const Fields& settings, const StreamHeader& header) {
  AVStream* stream = AddStream(settings);
  AVCodecParameters& parameters = *stream->codecpar;
  Checked(avcodec_parameters_copy(&parameters, header.parameters.get()));
  stream->time_base = header.time_base;
  stream->avg_frame_rate = header.frame_rate;
  stream->sample_aspect_ratio = parameters.sample_aspect_ratio;
  for (const SideData& side_data : header.side_data) AddSideData(*stream, side_data);
  // Apple's players refuse the other name, hev1.
  if (parameters.codec_id == AV_CODEC_ID_HEVC && Is("mp4,mov"))
    parameters.codec_tag = MKTAG('h', 'v', 'c', '1');
  return stream;
}

// An MP4's edit lists hide whatever comes before zero, and MPEG-TS begins at any time. In the rest,
// only a codec's own delay can come before zero, so all tracks move later together if need be.
void Muxer::SetOffsets(Time start, const std::vector<const Payload*>& firsts) {
  Time shift = 0;
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    if (firsts[i] == nullptr) continue;
    const AVCodecParameters& parameters = *firsts[i]->header->parameters;
    const AVPacket& first = *firsts[i]->packet;
    Time delay = DelayOf(parameters);
    if (Is("ogg,opus") && parameters.codec_id == AV_CODEC_ID_VORBIS) delay = first.duration;
#if LIBAVFORMAT_VERSION_MAJOR < 60
    // This muxer states the delay only of Opus, and leaves it to us to add it to the timestamps.
    if (Is("matroska,webm")) {
      if (parameters.codec_id != AV_CODEC_ID_OPUS) delay = 0;
      tracks_[i].offset = delay;
    }
#endif
    if (!Is("mp4,mov,mpegts")) shift = std::max(shift, start - delay - first.pts);
  }
  for (Written& track : tracks_) track.offset += shift - start;
}

void Muxer::AddChapters(const Fields& settings) {
  for (const Fields& given : settings.List("chapters")) {
    Owned<AVChapter, av_free> chapter(
        static_cast<AVChapter*>(Allocated(av_mallocz(sizeof(AVChapter)))));
    auto count = static_cast<int>(context_->nb_chapters);
    chapter->id = count + 1;
    chapter->time_base = kNanoseconds;
    chapter->start = given.Number("start");
    chapter->end = given.Number("stop");
    Checked(av_dynarray_add_nofree(&context_->chapters, &count, chapter.get()));
    context_->nb_chapters = count;
    given.CopyPairs("tags", &chapter.release()->metadata);
  }
}

// Gives the packets of the covers, which have to be written after the header.
std::vector<Packet> Muxer::AddAttachments(const Fields& settings) {
  std::vector<Packet> covers;
  for (const Fields& given : settings.List("attachments")) {
    const std::vector<std::uint8_t> data = given.Bytes("data");
    AVStream* stream = AddStream(given);
    AVCodecParameters& parameters = *stream->codecpar;
    if (Is("matroska")) {
      parameters.codec_type = AVMEDIA_TYPE_ATTACHMENT;
      SetExtradata(parameters, data.data(), data.size());
      continue;
    }
    const AVCodecDescriptor* codec = avcodec_descriptor_get_by_name(given.Text("codec").c_str());
    parameters.codec_type = AVMEDIA_TYPE_VIDEO;
    parameters.codec_id = codec != nullptr ? codec->id : AV_CODEC_ID_NONE;
    parameters.width = static_cast<int>(given.Number("width"));
    parameters.height = static_cast<int>(given.Number("height"));
    stream->disposition = AV_DISPOSITION_ATTACHED_PIC;
    stream->time_base = {1, 90000};
    Packet packet = NewPacket();
    Checked(av_new_packet(packet.get(), static_cast<int>(data.size())));
    std::copy(data.begin(), data.end(), packet->data);
    packet->stream_index = stream->index;
    packet->pts = packet->dts = 0;
    packet->flags = AV_PKT_FLAG_KEY;
    covers.push_back(std::move(packet));
  }
  return covers;
}

void Muxer::Write(std::size_t index, AVPacket& packet) {
  Written& track = tracks_[index];
  const bool is_subtitles = track.stream->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE;
  if (is_subtitles && packet.size == 0) return;
  const auto ticks = [&track](Time time) {
    return ToTicks(time + track.offset, track.stream->time_base);
  };
  const std::int64_t end = ticks(packet.pts + packet.duration);
  // Rounding, or an overlap in the input, can bring two packets to one time, which most muxers
  // refuse.
  const bool may_share_time = (context_->oformat->flags & AVFMT_TS_NONSTRICT) != 0 &&
                              track.stream->codecpar->codec_type != AVMEDIA_TYPE_VIDEO;
  const int step = may_share_time ? 0 : 1;
  if (Is("wav,mp3,flac") && packet.size > 0 && track.end != kNoTime &&
      packet.pts - track.end > kLongestIgnoredGap)
    throw Error(GST_STREAM_ERROR_FORMAT,
                "the sound has a gap, which a copy into it would close. Encode it");
  track.end = packet.pts + packet.duration;
  if (boundaries_ && IsKeyFrame(packet) && boundaries_->BeginsWith(packet.pts, packet.duration))
    EndSegment(ticks(packet.pts));
  end_ = std::max(end_, end);
  packet.dts = track.last_dts = std::max(ticks(packet.dts), track.last_dts + step);
  packet.pts = std::max(ticks(packet.pts), packet.dts);
  packet.duration = std::max<std::int64_t>(end - packet.pts, 0);
  packet.stream_index = track.stream->index;
  packet.pos = -1;
  const Complaints complaints;
  Check(av_write_frame(context_.get(), &packet), GST_STREAM_ERROR_MUX, complaints);
}

void Muxer::EndSegment(std::int64_t time) {
  const Complaints complaints;
  const auto flush = [&](std::int64_t ends) {
    Check(av_write_frame(context_.get(), nullptr), GST_STREAM_ERROR_MUX, complaints);
    segments_.push_back({avio_tell(context_->pb), ends});
  };
  // The header is delayed until the first packets, so that its edit list can hide their start. It
  // takes a flush of its own.
  if (segments_.empty()) flush(0);
  flush(time);
}

std::vector<Record> Muxer::DescribeSegments() const {
  std::vector<Record> records(segments_.size());
  for (std::size_t i = 0; i < records.size(); ++i) {
    records[i]
        .SetTime("position", segments_[i].position)
        .SetTime("time", segments_[i].time)
        .SetNumber("timescale", context_->streams[0]->time_base.den);
  }
  return records;
}

void Muxer::Finish() {
  if (boundaries_) EndSegment(end_);
  const Complaints complaints;
  // Before libavformat 60, the last frame of a GIF lasts as long as the one before it.
  if (Is("gif"))
    av_opt_set_int(context_->priv_data, "final_delay",
                   std::min<std::int64_t>(end_ - tracks_[0].last_dts, G_MAXUINT16), 0);
  const int result = av_write_trailer(context_.get());
  avio_flush(destination_.context());
  Check(result, GST_STREAM_ERROR_MUX, complaints);
  destination_.Finish();
}

void Muxer::Check(int result, GstStreamError code, const Complaints& complaints) const {
  destination_.Check();
  if (result < 0)
    throw Error(code,
                "its container cannot hold what it was given (" + complaints.Reason(result) + ")");
}

}  // namespace gstnode::containers

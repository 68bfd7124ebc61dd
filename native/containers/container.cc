#include "containers/container.h"

#include <gst/base/gsttypefindhelper.h>

#include <algorithm>
#include <array>

extern "C" {
#include <libavutil/avstring.h>
}

namespace gstnode::containers {
namespace {

// The allowed demuxers, all for self-contained media. libavformat also has demuxers for playlists,
// scripts, and formats that would take any text for a video.
constexpr const char* kDemuxers =
    "aac,ac3,ac4,aiff,amr,ape,apng,asf,au,av1,avi,bmp_pipe,caf,dds_pipe,dhav,dirac,dnxhd,dpx_pipe,"
    "dsf,dts,dtshd,dv,eac3,exr_pipe,flac,flic,flv,gif,gif_pipe,gxf,h261,h263,h264,hevc,ico,iff,"
    "ircam,ivf,j2k_pipe,jpeg_pipe,jpegls_pipe,jpegxl_anim,jpegxl_pipe,live_flv,loas,m4v,matroska,"
    "mjpeg,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mpegvideo,mpjpeg,mxf,nistsphere,nsv,nut,nuv,obu,ogg,"
    "oma,pam_pipe,pbm_pipe,pcx_pipe,pgm_pipe,png_pipe,ppm_pipe,psd_pipe,qcp,qoi_pipe,rm,sgi_pipe,"
    "shn,sox,sunrast_pipe,swf,tak,tiff_pipe,truehd,tta,vc1,voc,vvc,w64,wav,webp_pipe,wtv,wv,xwma,"
    "yuv4mpegpipe,rtsp,rtp";
// The allowed demuxers with the setting `subtitles`.
constexpr const char* kSubtitleDemuxers = "ass,srt,sup,webvtt";
// What a live stream's `uri` may use.
constexpr const char* kLiveProtocols = "rtp,srtp,tcp,tls,udp,ftp";

// The most bytes to probe for the format, not counting an ID3 tag.
constexpr int kMaxProbeSize = 1 << 20;
// How many bytes are used to name the type of an input that is not media.
constexpr int kHeadSize = 2048;
// How far to look for the first packets of streams that a header does not describe.
constexpr std::int64_t kMaxAnalyzedBytes = 16 << 20;
constexpr std::int64_t kMaxAnalyzedMicroseconds = 15'000'000;
constexpr std::int64_t kLiveTimeoutMicroseconds = 30'000'000;
// Extra room for streams that are not tracks, such as fonts and covers.
constexpr int kMaxAttachments = 256;
// A demuxer continues past damage, but this many failures in a row mean that it cannot recover.
constexpr int kMaxFailedReads = 1000;

[[noreturn]] void RefuseUnknown(const std::vector<std::uint8_t>& head, const char* likely_format) {
  if (head.empty()) throw Error(GST_STREAM_ERROR_TYPE_NOT_FOUND, "it is empty");
  GstTypeFindProbability probability = GST_TYPE_FIND_NONE;
  const auto caps =
      Adopt(gst_type_find_helper_for_data(nullptr, head.data(), head.size(), &probability));
  const auto* text = reinterpret_cast<const char*>(head.data());
  const gchar* text_end = nullptr;
  g_utf8_validate(text, static_cast<gssize>(head.size()), &text_end);
  // The head may end within a character.
  const bool is_text = text_end - text + 3 >= static_cast<gssize>(head.size());
  const char* type = caps && (is_text || probability >= GST_TYPE_FIND_LIKELY)
                         ? gst_structure_get_name(gst_caps_get_structure(caps.get(), 0))
                     : is_text ? "text"
                               : likely_format;
  if (type == nullptr)
    throw Error(GST_STREAM_ERROR_TYPE_NOT_FOUND, "it is in no media format that is known");
  throw Error(GST_STREAM_ERROR_WRONG_TYPE,
              std::string("it is ") + type + ", which is no media that jobs read");
}

// A tag with a large cover would hide what follows it.
int SizeOfId3Tag(const std::vector<std::uint8_t>& head) {
  if (head.size() < 10 || !std::equal(head.begin(), head.begin() + 3, "ID3")) return 0;
  int size = 0;
  for (int i = 6; i < 10; ++i) size = size << 7 | (head[i] & 0x7f);
  return size;
}

// Probes by content alone, since a file name cannot be trusted.
auto FindDemuxer(ByteIo& bytes, const char* allowed) {
  AVIOContext* io = bytes.context();
  // Even an unseekable input can rewind this far, within the I/O buffer.
  std::vector<std::uint8_t> head(kHeadSize);
  head.resize(std::max(avio_read(io, head.data(), kHeadSize), 0));
  avio_seek(io, 0, SEEK_SET);
  const int most = kMaxProbeSize + std::min(SizeOfId3Tag(head), 32 * kMaxProbeSize);
  decltype(av_find_input_format("")) demuxer = nullptr;
  const int score = av_probe_input_buffer2(io, &demuxer, "", nullptr, 0, most);
  bytes.Check();
  // A short file may only reach a low probe score. In a long file, a low score is a chance match.
  const bool is_likely = score >= AVPROBE_SCORE_RETRY - 1 || (score > 0 && io->pos < most);
  if (!is_likely || av_match_list(demuxer->name, allowed, ',') <= 0)
    RefuseUnknown(head, score > AVPROBE_SCORE_EXTENSION ? demuxer->name : nullptr);
  return demuxer;
}

Error TooManyTracks(std::int64_t limit) {
  return PastLimit("it has more than the " + std::to_string(limit) + " tracks of limits.tracks");
}

std::string PixelLimit(const Input& input) {
  return "the " + std::to_string(input.MaxPixels()) + " pixels of limits.pixels";
}

}  // namespace

void CheckPixels(const Input& input, int width, int height) {
  if (std::int64_t{width} * height <= input.MaxPixels()) return;
  throw PastLimit("its picture of " + std::to_string(width) + "×" + std::to_string(height) +
                  " has more than " + PixelLimit(input));
}

void CheckPixels(const Input& input, const Complaints& complaints) {
  if (complaints.Mention("Picture size") && !complaints.Mention("Picture size 0x") &&
      !complaints.Mention("x0 is invalid"))
    throw PastLimit("its picture has more than " + PixelLimit(input) + ", or than FFmpeg decodes");
}

std::int64_t PaddedPixels(const Input& input) {
  return std::min<std::int64_t>(input.MaxPixels() / 4 * 5 + (1 << 18), G_MAXINT);
}

Container::Container(const Input& input) : input_(input) {
  const Complaints complaints;
  const std::string uri = input.settings.Text("uri");
  if (uri.empty()) bytes_ = OpenBytes(input);
  try {
    OpenContext(uri.c_str());
    FindStreamInfo();
  } catch (const Error& error) {
    if (complaints.Mention("max_streams")) throw TooManyTracks(input.settings.Number("maxTracks"));
    if (error.code != GST_STREAM_ERROR_DEMUX || error.domain != GST_STREAM_ERROR) throw;
    CheckPixels(input, complaints);
    if (complaints.Mention("moov atom not found"))
      throw Error(GST_STREAM_ERROR_DEMUX,
                  "it is truncated, or is still being written: an MP4's index is missing");
    throw Error(GST_STREAM_ERROR_DEMUX, std::string("it is damaged or truncated (") +
                                            complaints.Reason(AVERROR_INVALIDDATA) + ")");
  }
  // An oversized picture leaves its stream with no size. Damage alone can log the same error.
  const auto all = streams();
  streams_at_first_ = static_cast<int>(all.size());
  if (std::any_of(all.begin(), all.end(), [](const AVStream* stream) {
        const AVCodecParameters& parameters = *stream->codecpar;
        return IsVideoOrAudio(*stream) && parameters.codec_type == AVMEDIA_TYPE_VIDEO &&
               (parameters.width == 0 || parameters.format < 0);
      }))
    CheckPixels(input, complaints);
  CheckIndex();
}

void Container::OpenContext(const char* uri) {
  const char* allowed = input_.settings.Flag("subtitles") ? kSubtitleDemuxers : kDemuxers;
  const auto demuxer = bytes_ ? FindDemuxer(*bytes_, allowed) : nullptr;
  Dictionary options;
  options.Set("format_whitelist", allowed);
  options.Set("protocol_whitelist", bytes_ ? "none" : kLiveProtocols);
  options.Set("max_streams", input_.settings.Number("maxTracks", G_MAXINT16) + kMaxAttachments);
  options.Set("probesize", kMaxAnalyzedBytes);
  options.Set("analyzeduration", kMaxAnalyzedMicroseconds);
  // A broadcast that renumbers its streams midway still has the same tracks.
  options.Set("merge_pmt_versions", "1");
  if (!bytes_) {
    options.Set("tls_verify", "1");
    // Over UDP, packets are lost while a job waits for its reader.
    options.Set("rtsp_flags", "prefer_tcp");
    options.Set("rw_timeout", kLiveTimeoutMicroseconds);
    if (g_str_has_prefix(uri, "rtsp"))
      options.Set(LIBAVFORMAT_VERSION_MAJOR >= 59 ? "timeout" : "stimeout",
                  kLiveTimeoutMicroseconds);
  }
  context_.reset(Allocated(avformat_alloc_context()));
  context_->interrupt_callback = {
      [](void* input) { return *static_cast<Input*>(input)->is_stopping ? 1 : 0; }, &input_};
  if (bytes_) context_->pb = bytes_->context();
  // It frees the context if it fails.
  AVFormatContext* context = context_.release();
  const int result = avformat_open_input(&context, uri, demuxer, options.address());
  context_.reset(context);
  CheckBytes();
  if (result >= 0) return;
  if (bytes_) throw Error(GST_STREAM_ERROR_DEMUX, WordsFor(result));
  throw Error(GST_RESOURCE_ERROR_OPEN_READ, WordsFor(result));
}

void Container::FindStreamInfo() {
  const auto check_limits = [this] {
    std::int64_t tracks = 0;
    for (const AVStream* stream : streams()) {
      if (stream->codecpar->codec_type == AVMEDIA_TYPE_ATTACHMENT ||
          (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0)
        continue;
      ++tracks;
      CheckPixels(input_, stream->codecpar->width, stream->codecpar->height);
    }
    const std::int64_t limit = input_.settings.Number("maxTracks", G_MAXINT16);
    if (tracks > limit) throw TooManyTracks(limit);
  };
  // avformat_find_stream_info decodes a frame of each stream, so check the limits before it too.
  check_limits();
  std::vector<AVDictionary*> options(context_->nb_streams);
  for (AVDictionary*& entries : options)
    av_dict_set_int(&entries, "max_pixels", PaddedPixels(input_), 0);
  const int result = avformat_find_stream_info(context_.get(), options.data());
  for (AVDictionary*& entries : options) av_dict_free(&entries);
  CheckBytes();
  if (result < 0) throw Error(GST_STREAM_ERROR_DEMUX, WordsFor(result));
  check_limits();
}

void Container::CheckBytes() const {
  input_.CheckNotStopping();
  if (bytes_) bytes_->Check();
}

bool Container::Is(const char* names) const {
  return av_match_list(context_->iformat->name, names, ',') > 0;
}

std::int64_t Container::Size() const {
  const std::int64_t size = bytes_ ? avio_size(bytes_->context()) : -1;
  CheckBytes();
  return size;
}

void Container::CheckIndex() const {
  const std::int64_t size = IsMp4() ? Size() : -1;
  if (size < 0) return;
  for (AVStream* stream : streams()) {
    const AVIndexEntry* last = IndexEntryOf(*stream, IndexSizeOf(*stream) - 1);
    if (IsVideoOrAudio(*stream) && last != nullptr && last->pos > size - last->size)
      throw Error(GST_STREAM_ERROR_DEMUX, "it is truncated: its index lists more than it has");
  }
}

bool Container::HasReadUpToCues() {
  if (!Is("matroska") || !bytes_ || end_of_packet_ < 0) return false;
  // A block has a few bytes around its packet, and may store it without its first ones.
  constexpr int kMargin = 48;
  std::string bytes(std::size_t{2} * kMargin, '\0');
  AVIOContext* io = bytes_->context();
  if (avio_seek(io, std::max<std::int64_t>(end_of_packet_ - kMargin, 0), SEEK_SET) < 0)
    return false;
  avio_read(io, reinterpret_cast<std::uint8_t*>(bytes.data()), 2 * kMargin);
  CheckBytes();
  return bytes.find("\x1c\x53\xbb\x6b") != std::string::npos;
}

Packet Container::Read() {
  Packet packet = NewPacket();
  for (int failures = 0;; ++failures) {
    const int result = av_read_frame(context_.get(), packet.get());
    CheckBytes();
    if (result >= 0) {
      end_of_packet_ = packet->pos + packet->size;
      for (int i = 0; i < packet->side_data_elems; ++i)
        end_of_packet_ += static_cast<std::int64_t>(packet->side_data[i].size);
      return packet;
    }
    if (result == AVERROR_EOF) return {};
    if (result == AVERROR(ENOMEM)) throw std::bad_alloc();
    if (!bytes_ && result != AVERROR_INVALIDDATA && result != AVERROR(EAGAIN))
      throw Error(GST_RESOURCE_ERROR_READ, WordsFor(result));
    // Some demuxers return an error other than EOF when the file ends within a packet.
    if (bytes_ && avio_feof(bytes_->context()) != 0) return {};
    if (failures == kMaxFailedReads)
      throw Error(GST_STREAM_ERROR_DEMUX, "it is damaged (" + WordsFor(result) + ")");
  }
}

bool Container::Seek(int stream, std::int64_t target, int flags) {
  const int result = av_seek_frame(context_.get(), stream, target, flags);
  CheckBytes();
  return result >= 0;
}

}  // namespace gstnode::containers

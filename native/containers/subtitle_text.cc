#include "containers/subtitle_text.h"

#include <algorithm>

#include "containers/decoder.h"

namespace gstnode::containers {
namespace {

constexpr int kLargestSubtitle = 1 << 20;
// Karaoke in ASS can have hundreds of cues at once, which no screen has room for as plain text.
constexpr std::size_t kMostShownCues = 64;

// The text of an ASS line, which comes after eight other fields.
std::string TextOf(const std::string& line) {
  std::size_t at = 0;
  for (int field = 0; field < 8; ++field) at = std::min(line.find(',', at), line.size() - 1) + 1;
  return line.substr(at);
}

Error DamagedSubtitles(const std::string& reason) {
  return {GST_STREAM_ERROR_DECODE,
          "its subtitles are damaged (" + reason + "). With subtitles: false they are left out"};
}

}  // namespace

TextConverter::TextConverter(const Input& input, const AVStream& stream, const std::string& name)
    : decoder_(OpenDecoder(input, stream)), bytes_(kLargestSubtitle) {
  const AVCodec* encoder = avcodec_find_encoder_by_name(name.c_str());
  if (encoder == nullptr)
    throw Error(GST_CORE_ERROR_MISSING_PLUGIN, "this FFmpeg has no encoder for " + name);
  encoder_.reset(Allocated(avcodec_alloc_context3(encoder)));
  encoder_->time_base = {1, 1000};
  // The styles that the decoded text refers to.
  if (const auto* header = reinterpret_cast<const char*>(decoder_->subtitle_header)) {
    encoder_->subtitle_header = reinterpret_cast<std::uint8_t*>(Allocated(av_strdup(header)));
    encoder_->subtitle_header_size = static_cast<int>(std::char_traits<char>::length(header));
  }
  Checked(avcodec_open2(encoder_.get(), encoder, nullptr));
}

void TextConverter::Finish(std::deque<Packet>& ready) {
  // The decoder of closed captions gives each one only when the next comes.
  if ((decoder_->codec->capabilities & AV_CODEC_CAP_DELAY) != 0) Add(*NewPacket(), ready);
  ShowUntil(kNever, ready);
}

void TextConverter::Add(AVPacket& packet, std::deque<Packet>& ready) {
  const Complaints complaints;
  AVSubtitle subtitle{};
  int has_subtitle = 0;
  const int result = avcodec_decode_subtitle2(decoder_.get(), &subtitle, &has_subtitle, &packet);
  const Owned<AVSubtitle, avsubtitle_free> decoded(&subtitle);
  if (result < 0) throw DamagedSubtitles(complaints.Reason(result));
  if (has_subtitle == 0 || subtitle.pts == AV_NOPTS_VALUE) return;
  const Time start = ToTime(subtitle.pts, AVRational{1, AV_TIME_BASE});
  const Time end = start + subtitle.end_display_time * kMillisecond;
  const bool joins = encoder_->codec_id == AV_CODEC_ID_MOV_TEXT;
  if (joins) ShowUntil(start, ready);
  for (unsigned i = 0; i < subtitle.num_rects; ++i) {
    const char* line = subtitle.rects[i]->ass;
    if (line == nullptr || *line == '\0') continue;
    if (!joins) Encode(start, end, line, ready);
    if (joins && end > shown_from_ && shown_.size() < kMostShownCues) shown_.push_back({end, line});
  }
}

void TextConverter::ShowUntil(Time time, std::deque<Packet>& ready) {
  while (!shown_.empty() && shown_from_ < time) {
    Time end = time;
    std::string line;
    for (const Cue& cue : shown_) {
      end = std::min(end, cue.end);
      line += line.empty() ? cue.line : "{\\r}\\N" + TextOf(cue.line);
    }
    Encode(std::exchange(shown_from_, end), end, std::move(line), ready);
    const auto has_ended = [end](const Cue& cue) { return cue.end <= end; };
    shown_.erase(std::remove_if(shown_.begin(), shown_.end(), has_ended), shown_.end());
  }
  shown_from_ = std::max(shown_from_, time);
}

void TextConverter::Encode(Time start, Time end, std::string line, std::deque<Packet>& ready) {
  AVSubtitleRect rect{};
  rect.type = SUBTITLE_ASS;
  rect.ass = line.data();
  AVSubtitleRect* rects = &rect;
  AVSubtitle subtitle{};
  subtitle.format = 1;
  subtitle.rects = &rects;
  subtitle.num_rects = 1;
  const Complaints complaints;
  const int size =
      avcodec_encode_subtitle(encoder_.get(), bytes_.data(), kLargestSubtitle, &subtitle);
  if (size < 0) throw DamagedSubtitles(complaints.Reason(size));
  if (size == 0) return;
  Packet packet = NewPacket();
  Checked(av_new_packet(packet.get(), size));
  std::copy_n(bytes_.data(), size, packet->data);
  packet->pts = start;
  packet->duration = end - start;
  ready.push_back(std::move(packet));
}

}  // namespace gstnode::containers

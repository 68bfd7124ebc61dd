// Cuts subtitles to a range.
#include <algorithm>

#include "containers/packets.h"
#include "containers/subtitle_text.h"

namespace gstnode::containers {
namespace {

// A subtitle that began longer before a range than this is not looked for.
constexpr Time kLongestSubtitle = 60 * kSecond;
// A file may store a subtitle up to this much later than the video that it belongs to.
constexpr Time kLatestSubtitle = 10 * kSecond;

class SubtitleTrack : public Track {
 public:
  explicit SubtitleTrack(const Input& input) : Track(input) {
    // An MP4's subtitles can be read without reading other tracks, so it needs no skip.
    if (start_ > kLongestSubtitle && !demuxer_.container().IsMp4())
      demuxer_.SkipTo(start_ - kLongestSubtitle);
    const std::string encoder = input.settings.Text("encoder");
    if (!encoder.empty()) converter_.emplace(input, demuxer_.stream(), encoder);
    header_ = converter_ ? std::make_shared<StreamHeader>(converter_->encoder())
                         : std::make_shared<StreamHeader>(demuxer_.stream());
  }

  Output Next() override {
    while (!ready_.empty() || !has_ended_) {
      if (ready_.empty()) {
        Read();
        continue;
      }
      Packet packet = std::move(ready_.front());
      ready_.pop_front();
      const Time end = std::min(packet->pts + packet->duration, stop_);
      if (packet->pts >= stop_ || (packet->pts < start_ && end <= start_)) continue;
      packet->pts = packet->dts = std::max(packet->pts, start_);
      packet->duration = std::max<Time>(end - packet->pts, 0);
      packet->flags = AV_PKT_FLAG_KEY;
      return ToOutput({header_, std::move(packet)});
    }
    return {};
  }

 private:
  void Read() {
    Packet packet = demuxer_.Next();
    has_ended_ = !packet || packet->pts >= stop_ + kLatestSubtitle;
    if (has_ended_ && converter_) converter_->Finish(ready_);
    if (has_ended_ || packet->pts == kNoTime) return;
    // An MP4 sample lasts until the next, but older demuxers give no duration in fragments.
    if (packet->duration == 0 && demuxer_.container().IsMp4()) {
      const AVPacket* next = demuxer_.Peek();
      const Time end = next != nullptr ? next->pts : demuxer_.StatedEnd();
      if (end > packet->pts) packet->duration = end - packet->pts;
    }
    if (converter_ && packet->size > 0) return converter_->Add(*packet, ready_);
    ready_.push_back(std::move(packet));
  }

  std::optional<TextConverter> converter_;
  std::shared_ptr<const StreamHeader> header_;
  std::deque<Packet> ready_;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Track> CopySubtitles(const Input& input) {
  return std::make_unique<SubtitleTrack>(input);
}

}  // namespace gstnode::containers

// Decodes sound, finds the very sample at which each frame begins, and cuts it to the range.
#include <algorithm>
#include <deque>
#include <optional>

#include "containers/decoder.h"
#include "containers/raw_audio.h"
#include "containers/track.h"

namespace gstnode::containers {
namespace {

// A decoder needs some sound from before a range to be right at its start.
constexpr Time kAudioPreroll = kSecond / 2;
// Timestamps that are off by less are jitter, and the sound goes on without a break.
constexpr Time kLongestJitter = 60 * kMillisecond;
// Short frames are joined, since each buffer has a cost all the way to JS.
constexpr Time kShortestBuffer = 100 * kMillisecond;

bool HaveOneFormat(const AVFrame& one, const AVFrame& other) {
  const Channels channels = ChannelsOf(one);
  return one.sample_rate == other.sample_rate && one.format == other.format &&
         channels.count == ChannelsOf(other).count && channels.mask == ChannelsOf(other).mask;
}

AVRational SampleOf(const AVFrame& frame) { return {1, std::max(frame.sample_rate, 1)}; }

// The part of a frame that is put out. All three count samples from time zero.
struct Piece {
  std::shared_ptr<AVFrame> frame;
  std::int64_t position;
  std::int64_t first;
  std::int64_t end;
};

class AudioTrack : public Track {
 public:
  explicit AudioTrack(const Input& input) : Track(input), decoder_(input, demuxer_.stream()) {}

  Output Next() override {
    // The piece after a buffer is decoded first, to see whether the buffer ends with the track.
    std::size_t count = 0;
    while ((count < pieces_.size() || Decode()) && (count == 0 || Joins(count))) ++count;
    if (count == pieces_.size() && count > 0 && !has_reached_stop_) TrimPadding(pieces_.back());
    return count > 0 ? Take(count) : Output();
  }

 private:
  bool Joins(std::size_t index) const {
    const Piece& piece = pieces_[index];
    return HaveOneFormat(*piece.frame, *pieces_[0].frame) &&
           piece.first == pieces_[index - 1].end &&
           ToTime(piece.first - pieces_[0].first, SampleOf(*piece.frame)) < kShortestBuffer;
  }

  // Adds a piece, unless the range or the track has ended.
  bool Decode() {
    while (!has_reached_stop_) {
      const std::shared_ptr<AVFrame> frame = decoder_.Next([this] { return demuxer_.Next(); });
      if (!frame) break;
      const AVRational sample = SampleOf(*frame);
      const std::int64_t position = PositionOf(*frame);
      const std::int64_t end = position + frame->nb_samples;
      expected_ = ToTime(end, sample);
      if (anchor_ == kNoTime) {
        anchor_ = expected_;
        if (start_ > anchor_ + kAudioPreroll && demuxer_.SkipTo(start_ - kAudioPreroll)) {
          decoder_.Flush();
          has_skipped_ = true;
        }
      }
      // Sound that overlaps what has been put out is dropped, or all that follows would be late.
      const std::int64_t first = std::max(position, ToTicks(std::max(start_, covered_), sample));
      const std::int64_t last = std::min(end, ToTicks(stop_, sample));
      has_reached_stop_ = expected_ >= stop_;
      if (first >= last) continue;
      covered_ = ToTime(last, sample);
      pieces_.push_back({frame, position, first, last});
      return true;
    }
    return false;
  }

  std::int64_t PositionOf(const AVFrame& frame) {
    const AVRational sample = SampleOf(frame);
    const Time stated = frame.best_effort_timestamp;
    const Time rounding = demuxer_.Tick() + kSecond / sample.den;
    const bool has_lost_some = std::exchange(failures_, decoder_.failures()) != decoder_.failures();
    if (stated == kNoTime) return ToTicks(std::max<Time>(expected_, 0), sample);
    if (expected_ == kNoTime) {
      const bool is_at_zero = std::abs(stated) <= std::min(rounding, kMillisecond);
      return is_at_zero ? 0 : ToTicks(stated, sample);
    }
    // Until the range begins, each timestamp corrects what a demuxer has guessed after a seek.
    const bool is_settling = has_skipped_ && covered_ == kNoTime;
    const Time tolerance = is_settling || has_lost_some ? rounding : kLongestJitter;
    const std::int64_t position =
        ToTicks(std::abs(stated - expected_) <= tolerance ? expected_ : stated, sample);
    if (!is_settling || frame.nb_samples == 0) return position;
    // Matroska counts in milliseconds, but frames of one length follow on from the track's first.
    const std::int64_t anchor = ToTicks(anchor_, sample);
    const std::int64_t on_grid =
        anchor + av_rescale(position - anchor, 1, frame.nb_samples) * frame.nb_samples;
    return std::abs(ToTime(on_grid, sample) - stated) <= rounding ? on_grid : position;
  }

  // An encoder fills up its last frame. libavformat does not heed what an MP4 says of that.
  void TrimPadding(Piece& last) const {
    const Time stated = demuxer_.StatedEnd();
    const std::int64_t end = stated != kNoTime ? ToTicks(stated, SampleOf(*last.frame)) : 0;
    if (end > last.first && end < last.end) last.end = end;
  }

  Output Take(std::size_t count) {
    const std::shared_ptr<AVFrame> head = pieces_.front().frame;
    if (!format_ || !HaveOneFormat(*head, *format_)) {
      caps_ = AudioCapsOf(*head);
      format_ = head;
    }
    const std::int64_t first = pieces_.front().first;
    const std::int64_t end = pieces_[count - 1].end;
    const gsize width = static_cast<gsize>(ChannelsOf(*head).count) *
                        av_get_bytes_per_sample(static_cast<AVSampleFormat>(head->format));
    const gsize size = (end - first) * width;
    auto* data = static_cast<std::uint8_t*>(Allocated(g_try_malloc(size)));
    auto buffer = Adopt(gst_buffer_new_wrapped(data, size));
    for (; count > 0; --count, pieces_.pop_front()) {
      const Piece& piece = pieces_.front();
      Interleave(*piece.frame, static_cast<int>(piece.first - piece.position),
                 static_cast<int>(piece.end - piece.first), data + (piece.first - first) * width);
    }
    const Time time = std::max(ToTime(first, SampleOf(*head)), start_);
    GST_BUFFER_PTS(buffer.get()) = time;
    GST_BUFFER_DURATION(buffer.get()) = ToTime(end, SampleOf(*head)) - time;
    GST_BUFFER_OFFSET(buffer.get()) = first;
    GST_BUFFER_OFFSET_END(buffer.get()) = end;
    if (std::exchange(given_, ToTime(end, SampleOf(*head))) < time - kMillisecond)
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    return {caps_, std::move(buffer)};
  }

  Decoder decoder_;
  std::deque<Piece> pieces_;
  // A frame of the format that `caps_` has.
  std::shared_ptr<AVFrame> format_;
  Ref<GstCaps> caps_;
  // Where these end: the track's first frame, its latest, the latest piece, and the latest buffer.
  Time anchor_ = kNoTime;
  Time expected_ = kNoTime;
  Time covered_ = kNoTime;
  Time given_ = kNoTime;
  int failures_ = 0;
  bool has_skipped_ = false;
  bool has_reached_stop_ = false;
};

}  // namespace

std::unique_ptr<Track> DecodeAudio(const Input& input) {
  return std::make_unique<AudioTrack>(input);
}

}  // namespace gstnode::containers

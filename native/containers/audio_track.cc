// Decodes audio, finds the exact sample at which each frame begins, cuts it to the range, and fills
// gaps with silence, so that the audio after a gap stays in sync.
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
// A few bytes of input must not become days of silence.
constexpr Time kLongestGap = 3600 * kSecond;

AVRational SampleOf(const AVFrame& frame) { return {1, std::max(frame.sample_rate, 1)}; }

// The part of a frame that is output. All three numbers count samples from time zero.
struct Piece {
  std::shared_ptr<AVFrame> frame;
  std::int64_t position;
  std::int64_t first;
  std::int64_t end;
};

class AudioTrack : public Track {
 public:
  explicit AudioTrack(const Input& input)
      : Track(input),
        decoder_(input, demuxer_.stream()),
        buffers_(start_),
        given_(pads_start_ ? start_ : kNoTime) {}

  Output Next() override {
    if (pieces_.empty()) Decode();
    if (Output silence = TakeSilence(); silence.buffer) return silence;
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
      latest_ = frame;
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
      // A range that begins within a gap begins with silence.
      if (given_ == kNoTime && expected_ <= start_) given_ = start_;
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

  // An encoder pads its last frame, and libavformat ignores the true end that an MP4 states.
  void TrimPadding(Piece& last) const {
    const Time stated = demuxer_.StatedEnd();
    const std::int64_t end = stated != kNoTime ? ToTicks(stated, SampleOf(*last.frame)) : 0;
    if (end > last.first && end < last.end) last.end = end;
  }

  // Null if the sound goes on without a gap.
  Output TakeSilence() {
    if (given_ == kNoTime || !latest_) return {};
    const AVFrame& like = pieces_.empty() ? *latest_ : *pieces_[0].frame;
    const AVRational sample = SampleOf(like);
    const Time until = !pieces_.empty()    ? ToTime(pieces_[0].first, sample)
                       : has_reached_stop_ ? stop_
                                           : PaddedEnd(std::min(expected_, given_));
    if (until <= given_ + kMillisecond) return {};
    if (until - given_ > kLongestGap && (has_reached_stop_ || !pieces_.empty()))
      throw PastLimit("its sound has a gap of over an hour");
    const Time end = until - given_ > 2 * kShortestBuffer ? given_ + kShortestBuffer : until;
    const std::int64_t first = ToTicks(std::exchange(given_, end), sample);
    const std::int64_t count = ToTicks(end, sample) - first;
    return count > 0 ? buffers_.New(like, first, count) : Output();
  }

  Output Take(std::size_t count) {
    const std::int64_t first = pieces_.front().first;
    const std::int64_t end = pieces_[count - 1].end;
    Output output = buffers_.New(*pieces_.front().frame, first, end - first);
    given_ = ToTime(end, SampleOf(*pieces_.front().frame));
    for (; count > 0; --count, pieces_.pop_front()) {
      const Piece& piece = pieces_.front();
      Interleave(*piece.frame, static_cast<int>(piece.first - piece.position),
                 static_cast<int>(piece.end - piece.first), output.buffer.get(),
                 piece.first - first);
    }
    return output;
  }

  Decoder decoder_;
  std::deque<Piece> pieces_;
  std::shared_ptr<AVFrame> latest_;
  AudioBuffers buffers_;
  // The end times of: the first frame, the latest frame, the latest piece and the latest buffer.
  Time anchor_ = kNoTime;
  Time expected_ = kNoTime;
  Time covered_ = kNoTime;
  Time given_;
  int failures_ = 0;
  bool has_skipped_ = false;
  bool has_reached_stop_ = false;
};

}  // namespace

std::unique_ptr<Track> DecodeAudio(const Input& input) {
  return std::make_unique<AudioTrack>(input);
}

}  // namespace gstnode::containers

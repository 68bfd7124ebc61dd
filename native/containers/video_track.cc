// Chooses the frames that a job gets, and gives each its time and duration. Where frames keep their
// own times, the settings `leastRate` and `repeatsLast` repeat frames that last long.
#include <cmath>

#include "containers/decoded_picture.h"
#include "containers/raw_video.h"
#include "containers/track.h"
#include "containers/video_frames.h"

namespace gstnode::containers {
namespace {

// At a fixed rate, a frame that begins slightly after an output time is still the nearest to it.
constexpr Time kLongestSlack = 20 * kMillisecond;
// The fallback, since an encoder's rate control needs some frame rate.
constexpr AVRational kUsualFrameRate = {25, 1};
// A last frame that outlasts the usual one by more than this is held on purpose.
constexpr Time kShortestHold = kSecond / 4;
constexpr Time kBriefFrame = 40 * kMillisecond;
// An MP4 counts its length in decoding times, which lag by this many reordered frames.
constexpr int kReorderedFrames = 2;

class VideoTrack : public Track {
 public:
  explicit VideoTrack(const Input& input)
      : Track(input),
        is_still_(input.settings.Flag("still")),
        rate_{static_cast<int>(input.settings.Number("framerateNum")),
              static_cast<int>(input.settings.Number("framerateDen", 1))},
        least_rate_(static_cast<int>(input.settings.Number("leastRate"))),
        repeats_last_(input.settings.Flag("repeatsLast")),
        stated_rate_(RateToState()),
        pictures_(demuxer_),
        rounding_(demuxer_.Rounding()),
        slack_(rounding_) {
    const std::vector<Time> times = input.settings.Times("times");
    const Time first = times.empty() ? start_ : times.front();
    const bool has_skipped = first > 0 && !is_still_ && demuxer_.SkipTo(first + rounding_);
    if (!times.empty()) schedule_.emplace(times);
    if (rate_.num > 0 && !is_still_) {
      const AVPacket* packet = demuxer_.Peek();
      const Time begins =
          packet != nullptr && !has_skipped && !pads_start_ ? demuxer_.ShownAt(*packet) : kNoTime;
      schedule_.emplace(rate_, std::max(start_, begins), stop_ - rounding_);
      const Time shortest = std::min(demuxer_.UsualDuration(), ToTime(1, av_inv_q(rate_)));
      slack_ = std::min(shortest * 9 / 20, kLongestSlack);
    }
    frames_.emplace(demuxer_, has_skipped, start_, schedule_, slack_);
    next_ = frames_->Next();
    Advance();
  }

  Output Next() override {
    if (!current_.frame) return {};
    return schedule_ ? NextScheduled() : NextOfAll();
  }

  Time End() const override { return current_.frame && !next_.frame ? EndOfCurrent() : end_; }

 private:
  AVRational RateToState() const {
    if (rate_.num > 0) return rate_;
    const AVRational own = demuxer_.FrameRate().num > 0 ? demuxer_.FrameRate() : kUsualFrameRate;
    const int parts = static_cast<int>(std::ceil(least_rate_ / av_q2d(own) - 0.001));
    return av_mul_q(own, {std::max(parts, 1), 1});
  }

  void Advance() {
    if (current_.frame && !next_.frame) end_ = EndOfCurrent();
    current_ = std::move(next_);
    // What follows the picture in a photo is a preview, a depth map or the like.
    next_ = current_.frame && !is_still_ ? frames_->Next() : TimedFrame();
  }

  Time EndOfCurrent() const {
    if (next_.frame) return next_.time;
    const Time duration = DurationOf(*current_.frame);
    if (is_still_) return ToTime(1, av_inv_q(rate_.num > 0 ? rate_ : kUsualFrameRate));
    const Time end =
        current_.time + (duration > kMillisecond ? duration : demuxer_.UsualDuration());
    // Where frames come at uneven times, only the header tells how long the last one lasts.
    const Time stated = demuxer_.StatedEnd();
    if (stated > current_.time && stated < end - kBriefFrame) return stated;
    return stated > end + kSecond / 2 && demuxer_.stream().start_time <= 0 ? stated : end;
  }

  Output NextOfAll() {
    while (current_.frame && EndOfCurrent() <= std::max(start_ + rounding_, given_until_))
      Advance();
    if (!current_.frame || std::max(current_.time, given_until_) >= stop_ - rounding_) return {};
    const Time begin = is_still_ ? 0 : std::max(current_.time, start_);
    const Time time = std::max(begin, given_until_);
    given_until_ = NextRepeat(time, begin, std::min(EndOfCurrent(), stop_));
    return Wrap(time, given_until_ - time);
  }

  // The first time after `time` at which to repeat the frame that is shown from `begin` to `end`.
  // Returns `end` if there is no further repeat.
  Time NextRepeat(Time time, Time begin, Time end) const {
    if (least_rate_ > 0) {
      const Time parts =
          av_rescale_rnd(end - time - kMillisecond, least_rate_, kSecond, AV_ROUND_UP);
      return time + (end - time) / std::max<Time>(parts, 1);
    }
    const Time usual = ToTime(1, av_inv_q(stated_rate_));
    const bool is_last = !next_.frame || next_.time >= stop_ - rounding_;
    if (!repeats_last_ || !is_last || end - begin <= usual + kShortestHold) return end;
    const Time step = std::min(usual, kBriefFrame);
    // In other containers, the last frame is taken to have the usual duration.
    const std::string muxer = demuxer_.input().settings.Text("muxer");
    const Time last = end - (muxer == "mp4" || muxer == "mov" ? step : usual);
    for (Time at = last - kReorderedFrames * step; at <= last; at += step)
      if (at > time) return at;
    return end;
  }

  Output NextScheduled() {
    const Time time = schedule_->At(index_++);
    if (time == kNever) return {};
    while (next_.frame && next_.time <= time + slack_) Advance();
    // A snapshot after the last frame shows that frame, as a player does.
    if (!schedule_->IsRate()) return Wrap(time, demuxer_.UsualDuration());
    const Time end = next_.frame ? kNever : PaddedEnd(EndOfCurrent());
    if (time >= end - (index_ > 1 ? slack_ : 0)) return {};
    const Time duration = std::min(ToTime(1, av_inv_q(rate_)), stop_ - time);
    return Wrap(time, duration);
  }

  Output Wrap(Time time, Time duration) {
    Frame frame = pictures_.Complete(*current_.frame);
    SetTimes(*frame, time, duration);
    return buffers_.Wrap(std::move(frame), stated_rate_);
  }

  const bool is_still_;
  const AVRational rate_;
  const int least_rate_;
  const bool repeats_last_;
  const AVRational stated_rate_;
  DecodedPictures pictures_;
  VideoBuffers buffers_;
  const Time rounding_;
  Time slack_;
  std::optional<Schedule> schedule_;
  std::optional<VideoFrames> frames_;
  // A frame lasts until the next one begins.
  TimedFrame current_;
  TimedFrame next_;
  Time given_until_ = kNoTime;
  std::int64_t index_ = 0;
  Time end_ = kNoTime;
};

}  // namespace

std::unique_ptr<Track> DecodeVideo(const Input& input) {
  return std::make_unique<VideoTrack>(input);
}

}  // namespace gstnode::containers

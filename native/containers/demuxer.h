#pragma once

#include <deque>
#include <optional>

#include "containers/container.h"
#include "containers/outliers.h"
#include "containers/timestamps.h"

namespace gstnode::containers {

// Reads the packets of one track, with times in nanoseconds from the input's start. The settings
// `stream`, `origin` and `seekable` come from the input's description.
class Demuxer {
 public:
  explicit Demuxer(const Input& input);

  const Input& input() const { return input_; }
  // A seek can invalidate these two references.
  Container& container() const { return *container_; }
  const AVStream& stream() const { return *stream_; }

  // Null at the end. For subtitles, it also returns empty packets that only advance the time.
  Packet Next();
  const AVPacket* Peek();

  // Moves on to the last key frame at or before `time`, if that is `least` packets ahead or more.
  // Gives whether it has moved.
  bool SkipTo(Time time, std::size_t least = 1);

  // Goes back to a key frame at or before `time`, or to the start.
  void GoBackTo(Time time);

  // When a packet is shown or, in a format that does not say, about when.
  Time ShownAt(const AVPacket& packet) const;
  // The step of the track's timestamps.
  Time Tick() const { return ToTime(1, stream_->time_base); }
  // How far a frame may begin from the time that was meant, which was rounded to a tick.
  Time Rounding() const { return av_clip64(Tick() / 2, 1000, kMillisecond); }
  // {0, 1} if it is not known.
  AVRational FrameRate() const;
  // The duration to assume for a frame that states none.
  Time UsualDuration() const;
  // Where an MP4's header says that the track ends. For a video that has been read to its end, also
  // where a Matroska file says that it ends, if no packet gets there. Otherwise kNoTime.
  Time StatedEnd() const;
  // When the latest packet of any track that has been read ends.
  Time end() const { return timestamps_->end(); }

 private:
  // What tells the track from the others when its container is opened again.
  struct Identity {
    AVMediaType type;
    AVCodecID codec;
    std::ptrdiff_t place;
    std::vector<std::uint8_t> extradata;
  };

  AVStream& FindStream(const Container& container) const;
  void Open(Time from);
  void BeginNear(Time time);
  bool Fetch();
  void Drop(std::size_t count);
  void Seek(Time time);
  bool FindKeyFrameBy(Time time);
  void CheckEnd();

  Input input_;
  Time origin_;
  // The origin after each splice of a playlist, by the time of the splice.
  std::map<Time, Time> origins_;
  Time splice_ = 0;
  Time next_splice_ = kNever;
  std::unique_ptr<Container> container_;
  AVStream* stream_ = nullptr;
  std::optional<Identity> identity_;
  std::optional<OutlierFilter> packets_;
  std::optional<Timestamps> timestamps_;
  std::deque<Packet> ahead_;
  // Side data from dropped packets that later packets need, such as a palette.
  std::vector<SideData> carried_;
  // Side data for the next packet that is fetched, after a splice.
  std::vector<SideData> announced_;
  // The time of the last packet that was fetched.
  Time position_ = kNoTime;
  Time held_until_ = kNoTime;
  bool is_at_end_ = false;
  bool has_given_any_ = false;
};

// The fourth byte of a pixel in an AVI is mostly zero, and does not mean that it is transparent.
inline bool HasUnusedAlpha(const Container& container, const AVStream& stream) {
  return container.Is("avi") && stream.codecpar->codec_id == AV_CODEC_ID_RAWVIDEO;
}

// Of a stream in a container. Zero if it is not known.
AVRational FrameRateOf(const Container& container, const AVStream& stream);

}  // namespace gstnode::containers

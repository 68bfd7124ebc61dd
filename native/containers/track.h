// The tracks that a source outputs. The settings `start` and `stop` give the range. A decoded track
// is padded back to `start` with `padsStart`, and up to `padsUntil`: audio with silence, and video
// of a fixed rate by repeating its first and last frames.
#pragma once

#include <algorithm>

#include "containers/demuxer.h"

namespace gstnode::containers {

struct Output {
  // The same object for as long as the format stays.
  Ref<GstCaps> caps;
  // Null at the end.
  Ref<GstBuffer> buffer;
};

class Track {
 public:
  explicit Track(const Input& input)
      : demuxer_(input),
        start_(input.settings.Number("start")),
        stop_(input.settings.Number("stop", kNever)),
        pads_start_(input.settings.Flag("padsStart")),
        pads_until_(input.settings.Number("padsUntil")) {}
  Track(const Track&) = delete;
  Track& operator=(const Track&) = delete;
  virtual ~Track() = default;

  virtual Output Next() = 0;
  // Where the track has turned out to end, if it was read that far.
  virtual Time End() const { return kNoTime; }

  const Demuxer& demuxer() const { return demuxer_; }

 protected:
  // Where a track that ends at `end` ends after padding. A player stalls if one track ends long
  // before another, but a small difference is not worth an extra segment of one frame.
  Time PaddedEnd(Time end) const {
    // A header can state any duration, so only the index of an MP4 counts beyond the packets seen.
    const Time until =
        demuxer_.container().IsMp4() ? pads_until_ : std::min(pads_until_, demuxer_.end());
    return until > end + kSecond / 4 ? until : end;
  }

  Demuxer demuxer_;
  const Time start_;
  const Time stop_;
  const bool pads_start_;

 private:
  const Time pads_until_;
};

// Raw frames: all of them, those at the `times` of the settings, or those of a rate.
std::unique_ptr<Track> DecodeVideo(const Input& input);
// Raw, interleaved samples.
std::unique_ptr<Track> DecodeAudio(const Input& input);
// Packets for the sink, as they are encoded.
std::unique_ptr<Track> CopyVideo(const Input& input);
std::unique_ptr<Track> CopyAudio(const Input& input);
// Also packets for the sink, converted to another text format if the settings name an `encoder`.
std::unique_ptr<Track> CopySubtitles(const Input& input);

}  // namespace gstnode::containers

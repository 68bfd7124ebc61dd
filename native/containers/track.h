// What a source puts out. Its settings `start` and `stop` give the range.
#pragma once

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
        stop_(input.settings.Number("stop", kNever)) {}
  Track(const Track&) = delete;
  Track& operator=(const Track&) = delete;
  virtual ~Track() = default;

  virtual Output Next() = 0;
  // Where the track has turned out to end, if it was read that far.
  virtual Time End() const { return kNoTime; }

  const Demuxer& demuxer() const { return demuxer_; }

 protected:
  Demuxer demuxer_;
  const Time start_;
  const Time stop_;
};

// Raw frames: all of them, those at the `times` of the settings, or those of a rate.
std::unique_ptr<Track> DecodeVideo(const Input& input);
// Raw, interleaved samples.
std::unique_ptr<Track> DecodeAudio(const Input& input);
// Packets for the sink, as they are encoded.
std::unique_ptr<Track> CopyVideo(const Input& input);
std::unique_ptr<Track> CopyAudio(const Input& input);
// The same, unless the settings name an `encoder` for another form of text.
std::unique_ptr<Track> CopySubtitles(const Input& input);

}  // namespace gstnode::containers

#pragma once

#include <deque>

#include "containers/input.h"

namespace gstnode::containers {

// Changes subtitles from one form of text into another.
class TextConverter {
 public:
  TextConverter(const Input& input, const AVStream& stream, const std::string& encoder);

  const AVCodecContext& encoder() const { return *encoder_; }

  // Both append the packets that are ready.
  void Add(AVPacket& packet, std::deque<Packet>& ready);
  void Finish(std::deque<Packet>& ready);

 private:
  // A line in the form of ASS, which all of FFmpeg's decoders give.
  struct Cue {
    Time end;
    std::string line;
  };

  void ShowUntil(Time time, std::deque<Packet>& ready);
  void Encode(Time start, Time end, std::string line, std::deque<Packet>& ready);

  Codec decoder_;
  Codec encoder_;
  // An MP4 shows one text at a time, so cues that overlap are joined for as long as they do. These
  // are the cues that are shown from `shown_from_` on.
  std::vector<Cue> shown_;
  Time shown_from_ = kNoTime;
  std::vector<std::uint8_t> bytes_;
};

}  // namespace gstnode::containers

#pragma once

#include "containers/input.h"

namespace gstnode::containers {

// An input that libavformat has opened, within the job's limits and with no way to open another.
class Container {
 public:
  explicit Container(const Input& input);

  AVFormatContext& context() const { return *context_; }
  std::vector<AVStream*> streams() const { return StreamsOf(*context_); }
  int streams_at_first() const { return streams_at_first_; }
  // Whether its demuxer is one of a list, such as "ogg,mp3".
  bool Is(const char* names) const;
  bool IsMp4() const { return Is("mov"); }
  // Negative if it is not known.
  std::int64_t Size() const;

  // The next packet of any stream that is not discarded, in its own time base. Null at the end.
  Packet Read();
  // False if the demuxer cannot seek. `flags` are those of av_seek_frame.
  bool Seek(int stream, std::int64_t target, int flags);

  // Throws if the index of an MP4 lists more than the file has.
  void CheckIndex() const;
  // Call at the end of the input. Whether this is Matroska whose index (Cues) directly follows the
  // last packet read, which shows that no packet is missing.
  bool HasReadUpToCues();

 private:
  void OpenContext(const char* uri);
  void FindStreamInfo();
  void CheckBytes() const;

  Input input_;
  std::unique_ptr<ByteIo> bytes_;
  AvOwned<AVFormatContext, avformat_close_input> context_;
  int streams_at_first_ = 0;
  std::int64_t end_of_packet_ = -1;
};

// Throws if a picture is past the job's limit.
void CheckPixels(const Input& input, int width, int height);
// Throws the same error if FFmpeg's log shows that it refused a picture for its size.
void CheckPixels(const Input& input, const Complaints& complaints);
// For the decoder's own `max_pixels`, which counts a picture's padding too.
std::int64_t PaddedPixels(const Input& input);

}  // namespace gstnode::containers

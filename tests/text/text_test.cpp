#include <gtest/gtest.h>

#include "core/text/columns.h"
#include "core/text/difference.h"
#include "core/text/encoding.h"
#include "core/text/lines.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

using namespace std::string_literals;

void checkDecoding(const std::string& bytes, Encoding encoding, const std::string& text) {
  const DecodedText decoded = decode(bytes);
  EXPECT_EQ(decoded.encoding, encoding) << text;
  EXPECT_EQ(decoded.text, text);
  EXPECT_EQ(encode(text, encoding), bytes);
}

TEST(Encodings, AreRecognisedAndWrittenBack) {
  checkDecoding("", Encoding::Utf8, "");
  checkDecoding("é😀\r\n", Encoding::Utf8, "é😀\r\n");
  checkDecoding("\xEF\xBB\xBFé", Encoding::Utf8WithMark, "é");
  checkDecoding("\xFF\xFEx\0\xE9\0\x3D\xD8\0\xDE"s, Encoding::Utf16Little, "xé😀");
  checkDecoding("\xFE\xFF\0x\0\xE9\xD8\x3D\xDE\0"s, Encoding::Utf16Big, "xé😀");
  checkDecoding("\xE9 \x80 \x93", Encoding::Windows1252, "é € “");
}

TEST(Encodings, MalformedUnicodeIsWindows1252) {
  for (const std::string& bytes :
       {"\xC0\x80"s, "\xED\xA0\x80"s, "\xF4\x90\x80\x80"s, "\xE2\x82"s, "\xEF\xBB\xBF\xE9"s,
        "\xFF\xFEx"s, "\xFF\xFE\x3D\xD8"s, "\xFF\xFE\0\xDE\0\xDE"s}) {
    const DecodedText decoded = decode(bytes);
    EXPECT_EQ(decoded.encoding, Encoding::Windows1252);
    EXPECT_TRUE(isValidUtf8(decoded.text));
    EXPECT_EQ(encode(decoded.text, decoded.encoding), bytes);
  }
}

TEST(Encodings, EveryByteSurvivesWindows1252) {
  std::string bytes;
  for (int byte = 0; byte < 256; ++byte) bytes += static_cast<char>(byte);
  EXPECT_EQ(encode(decode(bytes).text, Encoding::Windows1252), bytes);
}

TEST(Utf8, RoundTripsAtTheBordersOfEachSize) {
  for (const char32_t value : {0x0, 0x7F, 0x80, 0x7FF, 0x800, 0xFFFF, 0x10000, 0x10FFFF}) {
    std::string text;
    appendUtf8(text, value);
    EXPECT_EQ(codePointAt(text, 0).value, value);
    EXPECT_EQ(codePointAt(text, 0).size, text.size());
  }
}

TEST(Columns, ConvertClampAndRoundDown) {
  constexpr std::string_view kLine = "aé😀b";
  EXPECT_EQ(columnFromBytes(kLine, 7, ColumnUnit::Utf16), 4U);
  EXPECT_EQ(columnFromBytes(kLine, 7, ColumnUnit::CodePoint), 3U);
  EXPECT_EQ(columnFromBytes(kLine, 5, ColumnUnit::Utf8), 3U);
  EXPECT_EQ(columnFromBytes(kLine, 99, ColumnUnit::Utf16), 5U);
  EXPECT_EQ(columnToBytes(kLine, 4, ColumnUnit::Utf16), 7U);
  EXPECT_EQ(columnToBytes(kLine, 3, ColumnUnit::Utf16), 3U);
  EXPECT_EQ(columnToBytes(kLine, 3, ColumnUnit::CodePoint), 7U);
  EXPECT_EQ(columnToBytes(kLine, 99, ColumnUnit::CodePoint), 8U);
}

TEST(Columns, ConvertAfterAnyRunOfAscii) {
  for (std::uint32_t run = 0; run < 20; ++run) {
    const std::string line = std::string(run, 'a') + "😀 and the rest";
    EXPECT_EQ(columnFromBytes(line, run, ColumnUnit::Utf16), run);
    EXPECT_EQ(columnFromBytes(line, run + 14, ColumnUnit::Utf16), run + 12);
    EXPECT_EQ(columnToBytes(line, run + 11, ColumnUnit::CodePoint), run + 14);
  }
}

TEST(Lines, EndAtLfCrlfAndCr) {
  EXPECT_EQ(laterLineStarts("a\nb\r\nc\r\rd"), (std::vector<std::uint32_t>{2, 5, 7, 8}));
  EXPECT_EQ(countLineEnds("\n\r"), 2U);
  EXPECT_EQ(endOfLine("ab\r\n", 0), 2U);
}

TEST(Differences, SplitNeitherCharactersNorLineEnds) {
  EXPECT_EQ(differenceBetween("abcd", "abxyd").after, (Span{2, 4}));
  EXPECT_EQ(differenceBetween("aa", "aaa").before, (Span{2, 2}));
  EXPECT_EQ(differenceBetween("é", "è").before, (Span{0, 2}));
  EXPECT_EQ(differenceBetween("a\r\n", "a\rb\n").before, (Span{1, 3}));
}

}  // namespace
}  // namespace dsec

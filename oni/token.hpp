#pragma once

#include <filesystem>
#include <string>

/// The secret that admits a peer to a listener beyond loopback.
namespace oni {

/// `animalab/token` in the user's configuration folder.
std::filesystem::path token_file();

/// ANIMA_TOKEN, else the token file's content, else "". Throws if others can read the file.
std::string find_token();

/// As find_token(), but makes the token file if there is no token yet.
std::string ensure_token();

/// 128 random bits, in hexadecimal.
std::string new_token();

/// Compares in a time that does not tell how much matched.
bool same_token(std::string_view given, std::string_view expected);

}  // namespace oni

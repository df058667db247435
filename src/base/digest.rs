//! Names for contents.

/// 128 bits in hexadecimal, which differ if any piece or any boundary between pieces does.
pub fn digest<T: AsRef<[u8]>>(pieces: impl IntoIterator<Item = T>) -> String {
    let mut hasher = blake3::Hasher::new();
    for piece in pieces {
        hasher.update(&(piece.as_ref().len() as u64).to_le_bytes()).update(piece.as_ref());
    }
    hasher.finalize().to_hex()[..32].to_owned()
}

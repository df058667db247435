fn main() {
    // The binary embeds this whole folder, and the compiler cannot see a file being added to it.
    println!("cargo::rerun-if-changed=theories");
}

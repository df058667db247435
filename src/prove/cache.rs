//! Results of earlier runs, in `.wy-why/results`.
//!
//! The file is a checksum and then one `KEY JSON` line for each result, newest first. It is only ever replaced as a
//! whole. Whatever is wrong with it makes it count as empty, and a failure to write it is no failure of the run.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::theories;
use super::why3::Why3;
use crate::base::digest::digest;
use crate::base::disk;
use crate::base::disk::Worth;
use crate::base::workers::locked;

const FORMAT: &str = "wy-why results 1";
/// How much is kept beyond what the latest run used, for undone edits and other branches.
const SPARE_BYTES: usize = 2 << 20;

pub struct Cache {
    root: Option<PathBuf>,
    /// Part of every key.
    tools: String,
    stored: HashMap<String, String>,
    /// What this run has read or written.
    used: Mutex<BTreeMap<String, String>>,
}

impl Cache {
    /// With no root, a cache that starts empty and is never saved.
    pub fn open(root: Option<&PathBuf>, why3: &Why3) -> Cache {
        let text = root.map(|root| read(&file_in(root))).unwrap_or_default();
        let stored = entries(&text).map(|(key, json)| (key.to_owned(), json.to_owned())).collect();
        let tools = digest([env!("CARGO_PKG_VERSION"), &why3.tool.stamp, &theories::stamp()]);
        Cache { root: root.cloned(), tools, stored, used: Mutex::default() }
    }

    fn key(&self, kind: &str, question: &str) -> String {
        digest([&self.tools, kind, question])
    }

    pub fn get<T: DeserializeOwned>(&self, kind: &str, question: &str) -> Option<T> {
        let key = self.key(kind, question);
        let json = self.stored.get(&key)?;
        locked(&self.used).entry(key).or_insert_with(|| json.clone());
        serde_json::from_str(json).ok()
    }

    pub fn put(&self, kind: &str, question: &str, answer: &impl Serialize) {
        if self.root.is_some()
            && let Ok(json) = serde_json::to_string(answer)
        {
            locked(&self.used).insert(self.key(kind, question), json);
        }
    }

    pub fn save(&self) {
        let used = locked(&self.used);
        let Some(root) = &self.root else { return };
        let file = &file_in(root);
        if used.iter().all(|(key, json)| self.stored.get(key) == Some(json)) {
            return;
        }
        let mut body: String = used.iter().map(|(key, json)| format!("{key} {json}\n")).collect();
        let full = body.len() * 2 + SPARE_BYTES;
        // Another run may have written since this one started.
        for (key, json) in entries(&read(file)).filter(|(key, _)| !used.contains_key(*key)) {
            if body.len() < full {
                body.extend([key, " ", json, "\n"]);
            }
        }
        if disk::own_folder(root).is_ok() {
            drop(disk::replace(file, &format!("{}\n{body}", heading(&body)), Worth::Derived));
        }
    }
}

fn file_in(root: &Path) -> PathBuf {
    root.join(disk::OWN_FOLDER).join("results")
}

fn heading(body: &str) -> String {
    format!("{FORMAT} {}", digest([body]))
}

/// The lines of results, if the file is sound.
fn read(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap_or_default();
    text.split_once('\n').filter(|(first, body)| *first == heading(body)).map_or("", |(_, body)| body).to_owned()
}

fn entries(body: &str) -> impl Iterator<Item = (&str, &str)> {
    body.lines().filter_map(|line| line.split_once(' '))
}

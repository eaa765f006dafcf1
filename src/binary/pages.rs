//! The code pages of file names.

use encoding_rs::*;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::text::CodePage;

/// The pages that Windows has used for the text of programs, the commonest among modders first.
pub const WINDOWS: [CodePage; 12] = [
    WINDOWS_1251,
    WINDOWS_1250,
    GBK,
    SHIFT_JIS,
    EUC_KR,
    BIG5,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1257,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_874,
];

/// A page that a zip's names may be in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NamePage {
    /// By its number. Windows' own zip tools still write in these.
    Dos(u16),
    Other(CodePage),
}

impl Default for NamePage {
    fn default() -> Self {
        Self::Dos(437)
    }
}

impl NamePage {
    /// From `866`, `cp1250`, `windows-1252` and the like.
    pub fn named(label: &str) -> Option<Self> {
        let number: Option<u16> =
            label.to_ascii_lowercase().trim_start_matches("cp").trim_start_matches("ibm").parse().ok();
        match number {
            Some(874) => Some(Self::Other(WINDOWS_874)),
            Some(932) => Some(Self::Other(SHIFT_JIS)),
            Some(936) => Some(Self::Other(GBK)),
            Some(949) => Some(Self::Other(EUC_KR)),
            Some(950) => Some(Self::Other(BIG5)),
            Some(number) if DECODING_TABLE_CP_MAP.contains_key(&number) => Some(Self::Dos(number)),
            _ => [label.to_owned(), format!("cp{label}")]
                .iter()
                .find_map(|label| Encoding::for_label(label.as_bytes()))
                .filter(|page| page.is_ascii_compatible())
                .map(Self::Other),
        }
    }

    /// The same page for a game's own texts, where a game could have it.
    pub fn for_texts(self) -> Option<CodePage> {
        match self {
            Self::Dos(number) => (number == 866).then_some(IBM866),
            Self::Other(page) => Some(page),
        }
    }

    /// Valid UTF-8 is taken as such: tools on Linux and macOS write it without saying so.
    pub fn decode(self, name: &[u8]) -> String {
        match (str::from_utf8(name), self) {
            (Ok(name), _) => name.to_owned(),
            (_, Self::Dos(number)) => DECODING_TABLE_CP_MAP[&number].decode_string_lossy(name),
            (_, Self::Other(page)) => page.decode_without_bom_handling(name).0.into_owned(),
        }
    }

    /// None if the page lacks a character.
    pub fn encode(self, name: &str) -> Option<Vec<u8>> {
        match self {
            Self::Dos(number) => {
                oem_cp::encode_string_checked(name, oem_cp::code_table::ENCODING_TABLE_CP_MAP.get(&number)?)
            }
            Self::Other(page) => {
                Some(page.encode(name)).filter(|(.., lossy)| !lossy).map(|(bytes, ..)| bytes.into_owned())
            }
        }
    }
}

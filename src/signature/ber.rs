//! Just enough BER to walk a CMS. Signing tools stream their output with indefinite lengths,
//! which DER readers refuse.

const DEPTH: usize = 40;

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub tag: u8,
    pub content: &'a [u8],
    /// Tag, length and content.
    pub raw: &'a [u8],
}

impl<'a> Value<'a> {
    /// The first value of `bytes`.
    pub fn read(bytes: &'a [u8]) -> Option<Self> {
        Self::read_within(bytes, DEPTH)
    }

    fn read_within(bytes: &'a [u8], depth: usize) -> Option<Self> {
        let [tag, first, rest @ ..] = bytes else { return None };
        let (start, length, trailer) = match usize::from(*first) {
            short @ ..0x80 => (2, short, 0),
            0x80 => {
                let mut length = 0;
                while !rest.get(length..)?.starts_with(&[0, 0]) {
                    length += Self::read_within(&rest[length..], depth.checked_sub(1)?)?.raw.len();
                }
                (2, length, 2)
            }
            long @ ..=0x84 => {
                (2 + long - 0x80, rest.get(..long - 0x80)?.iter().fold(0, |sum, byte| sum << 8 | usize::from(*byte)), 0)
            }
            _ => return None,
        };
        let end = start.checked_add(length)?;
        Some(Self { tag: *tag, content: bytes.get(start..end)?, raw: bytes.get(..end + trailer)? })
    }

    pub fn children(self) -> impl Iterator<Item = Value<'a>> {
        let mut rest = if self.tag & 0x20 == 0 { &[] } else { self.content };
        std::iter::from_fn(move || Self::read(rest).inspect(|child| rest = &rest[child.raw.len()..]))
    }

    pub fn child(self, index: usize) -> Option<Self> {
        self.children().nth(index)
    }

    pub fn tagged(self, tag: u8) -> Option<Self> {
        self.children().find(|child| child.tag == tag)
    }

    /// The bytes of an OCTET STRING, which may come in pieces.
    pub fn octets(self) -> Vec<u8> {
        match self.tag & 0x20 {
            0 => self.content.to_vec(),
            _ => self.children().flat_map(|piece| piece.content).copied().collect(),
        }
    }
}

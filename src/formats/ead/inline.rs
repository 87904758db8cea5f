//! Text with marks, back to paragraphs, lists and inline elements.

use std::ops::Range;

use super::Dialect::{Ape, Ead3};
use super::attributes::is_render;
use super::writer::Aid;
use crate::crosswalk::Slot;
use crate::formats::prose::{NAMES, normalised};
use crate::formats::uri_reference;
use crate::text::collapse;

/// What an element may hold beside text.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Room {
    Nothing,
    LineBreaks,
    Emphasis,
    Links,
    Names,
}

/// The text to write, now taken, and the marks that still fit it.
fn take<'s>(slot: &'s Slot<'s>, room: Room) -> (String, Vec<(Range<usize>, &'s Slot<'s>)>) {
    let text = if room == Room::Nothing { collapse(slot.peek()) } else { normalised(slot.peek()) };
    if text != slot.peek().trim() {
        slot.take_respelt(&text);
        return (text, Vec::new());
    }
    let text = slot.take().to_owned();
    let span = |part: &Slot| {
        part.statement()
            .span
            .map(|(start, end)| start..end)
            .filter(|span| text.get(span.clone()).is_some() && slot.statement().value == text)
    };
    let marks = slot.parts.iter().filter_map(|part| Some((span(part)?, part))).collect();
    (text, marks)
}

impl Aid<'_, '_> {
    /// The content of an element that holds one run of text.
    pub fn phrase(&mut self, slot: &Slot, room: Room) {
        let (text, marks) = take(slot, room);
        self.run(&text, 0..text.len(), &marks, room);
    }

    /// The content of an element that holds paragraphs. `lists` says whether it may also hold lists.
    pub fn paragraphs(&mut self, slot: &Slot, lists: bool) {
        let (text, marks) = take(slot, Room::Names);
        let mut start = 0;
        let paragraphs = text.split("\n\n").map(|paragraph| {
            let range = start..start + paragraph.len();
            start = range.end + 2;
            let block = marks
                .iter()
                .find(|(span, mark)| lists && mark.term == "block" && *span == range)
                .map(|(_, mark)| *mark);
            (range, block)
        });
        let paragraphs: Vec<_> = paragraphs.collect();
        let kind_at = |index: usize| paragraphs.get(index).and_then(|(_, block)| *block).map_or("", Slot::peek);
        let mut open_list = "";
        for (index, (range, block)) in paragraphs.iter().enumerate() {
            let is_item = |kind| matches!(kind, "item" | "numbered");
            let (name, list) = match kind_at(index) {
                kind if is_item(kind) => ("item", kind),
                "heading" if is_item(kind_at(index + 1)) && index > 0 => ("head", kind_at(index + 1)),
                "quote" if self.dialect != Ape => ("blockquote", ""),
                _ => ("p", ""),
            };
            if !open_list.is_empty() && (list != open_list || name == "head") {
                self.xml.end();
                open_list = "";
            }
            if list != open_list {
                self.xml.start("list");
                if list == "numbered" {
                    self.xml.attribute(if self.dialect == Ead3 { "listtype" } else { "type" }, "ordered");
                }
                open_list = list;
            }
            block.filter(|_| name != "p").map(Slot::take);
            self.xml.start(name);
            if name == "blockquote" {
                self.xml.start("p");
            }
            let room = match name {
                "head" => {
                    if self.dialect == Ape {
                        Room::Nothing
                    } else {
                        Room::Emphasis
                    }
                }
                _ if self.dialect == Ape => Room::Links,
                _ => Room::Names,
            };
            self.run(&text, range.clone(), &marks, room);
            (0..=usize::from(name == "blockquote")).for_each(|_| _ = self.xml.end());
        }
        if !open_list.is_empty() {
            self.xml.end();
        }
    }

    /// A stretch of text with the marks inside it. Of two that overlap, a link wins, and then the outer one.
    fn run(&mut self, text: &str, range: Range<usize>, marks: &[(Range<usize>, &Slot)], room: Room) {
        let fits = |mark: &Slot| match mark.term {
            "extref" => room >= Room::Links,
            "emph" => room >= Room::Emphasis && (mark.peek() == "plain" || is_render(self.dialect, mark.peek())),
            "mention" => room >= Room::Names && (mark.peek() == "date" || NAMES.contains(&mark.peek())),
            _ => false,
        };
        let mut candidates: Vec<_> = marks
            .iter()
            .filter(|(span, mark)| range.start <= span.start && span.end <= range.end && fits(mark))
            .collect();
        candidates.sort_by_key(|(_, mark)| mark.term != "extref");
        let mut chosen: Vec<&(Range<usize>, &Slot)> = Vec::new();
        for candidate in candidates {
            match chosen.iter().any(|(other, _)| other.start < candidate.0.end && candidate.0.start < other.end) {
                true => candidate.1.refuse("it lies inside another mark"),
                false => chosen.push(candidate),
            }
        }
        chosen.sort_by_key(|(span, _)| (span.start, span.end));
        let mut position = range.start;
        self.xml.text("");
        for (span, mark) in chosen {
            self.lines(&text[position..span.start], room);
            let name = match mark.term {
                "extref" if self.dialect == Ead3 => "ref",
                "mention" => mark.peek(),
                other => other,
            };
            self.xml.start(name);
            match (mark.term, mark.peek()) {
                ("extref", _) => self.link(mark),
                ("emph", render) if render != "plain" => _ = self.xml.attribute("render", mark.take()),
                _ => _ = mark.take(),
            }
            self.attributes(name, mark, &[]);
            let in_part = self.dialect == Ead3 && NAMES.contains(&name);
            if in_part {
                self.xml.text("").start("part");
            }
            self.lines(&text[span.clone()], if self.dialect == Ape { Room::Nothing } else { room });
            (0..=usize::from(in_part)).for_each(|_| _ = self.xml.end());
            position = span.end;
        }
        self.lines(&text[position..range.end], room);
    }

    fn lines(&mut self, text: &str, room: Room) {
        for (index, line) in text.split('\n').enumerate() {
            match (index, room) {
                (0, _) => &mut *self.xml,
                (_, Room::Nothing) => self.xml.text(" "),
                _ => self.xml.start("lb").end(),
            }
            .text(line);
        }
    }

    /// The attributes that make the open element point where the slot says.
    pub fn link(&mut self, slot: &Slot) {
        if self.dialect == Ead3 {
            self.xml.attribute("href", slot.take());
            return;
        }
        let href = uri_reference(slot.peek());
        slot.take_respelt(&href);
        self.xml.attribute("xlink:type", "simple").attribute("xlink:href", &href);
    }
}

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rushlight_media::{ErrorKind, Picture, Scale, Size, decode};

use crate::rig::*;

fn svg(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='40' height='20'>\n{body}\n</svg>")
}

fn render(content: impl Into<Vec<u8>>) -> Picture {
    decode(&bytes(content), Scale::Original).unwrap().picture
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn it_is_drawn_at_the_wanted_size() {
    let source = bytes(svg("<rect width='20' height='20' fill='red'/>"));
    let large = decode(&source, Scale::Fit(square(800))).unwrap();
    assert_eq!((large.info.size, large.picture.size), (Size::new(40, 20), Size::new(800, 400)));
    assert_eq!(large.picture.pixels[399..401], [RED, 0], "the edge is sharp");

    let middle = bytes(svg("<rect x='10' width='20' height='20' fill='blue'/>"));
    assert_eq!(decode(&middle, Scale::Fill(square(8))).unwrap().picture.pixels, [BLUE; 64]);
}

#[test]
fn text_is_drawn_the_same_in_every_encoding() {
    let text = svg("<text y='15' font-family='No Such Font'>é€ü</text>");
    let expected = render(text.clone());
    assert!(expected.pixels.iter().any(|&pixel| pixel != 0), "fonts-dejavu-core is installed");

    let marked = format!("\u{feff}{text}");
    let declared = format!("<?xml version='1.0' encoding='windows-1252'?>{text}");
    let western =
        |text: &str| text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
    let forms: [Vec<u8>; 7] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        western(&declared),
        format!("\r\n <?xml version='1.0'?><!-- <html> -->\r\n<!DOCTYPE svg>{text}").into(),
        text.replace(" xmlns='http://www.w3.org/2000/svg'", "").into(),
        gzip(text.as_bytes()),
    ];
    for (index, form) in forms.into_iter().enumerate() {
        assert!(render(form) == expected, "form {index}");
    }
    let undeclared = decode(&bytes(western(&text)), Scale::Original).unwrap_err();
    assert_eq!(undeclared.to_string(), "Line 2 of the SVG is not UTF-8");
}

#[test]
fn it_may_hold_pictures_but_not_name_them() {
    let rig = Rig::new();
    let image = |href: &str| svg(&format!("<image width='40' height='20' href='{href}'/>"));
    let embedded = |kind: &str, content: &[u8]| {
        let escaped: String = content.iter().map(|byte| format!("%{byte:02x}")).collect();
        image(&format!("data:image/{kind},{escaped}"))
    };
    assert_eq!(quarters(&render(embedded("png", &png(40, 20)))), QUARTERS);

    let private = rig.write("private.png", png(40, 20)).display().to_string();
    let filter = format!(
        "<filter id='f'><feImage href='{private}'/></filter><rect width='40' height='20' filter='url(#f)'/>"
    );
    let nested = embedded("svg+xml", image(&private).as_bytes());
    for naming in [image(&private), image(&format!("file://{private}")), svg(&filter), nested] {
        assert_eq!(quarters(&render(naming.clone())), [0; 4], "{naming}");
    }
}

#[test]
fn faults_and_bombs_are_errors() {
    let error = |content: Vec<u8>| decode(&bytes(content), Scale::Original).unwrap_err();
    assert_eq!(error(svg("<g></a>").into()).to_string(), "Truncated or damaged SVG, at line 2");
    assert_eq!(error(svg("").as_bytes()[..65].into()).kind(), ErrorKind::Damaged);

    let mut padded = svg("").into_bytes();
    padded.resize(33 << 20, b' ');
    assert_eq!(error(gzip(&padded)).to_string(), "Too large: over 32 MiB");

    let entity = |n: u32| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10));
    let entities: String = (0..9).map(entity).collect();
    let laughs =
        format!("<!DOCTYPE svg [<!ENTITY e0 'ha'>{entities}]>{}", svg("<text>&e9;</text>"));
    assert_eq!(error(laughs.into()).kind(), ErrorKind::Damaged);
}

# What the Balearic Arxiu's server demands, which is more than caibModel.xml marks as mandatory.
# docs/crosswalks.md explains the keys.
standard: caib
rules:
  - { levels: expediente|documento, term: "eni:organo", need: required, inherit: true }
  - { levels: expediente|documento, term: "eni:cod_clasificacion", need: required, inherit: true, same_as_above: true }
  - { levels: expediente, term: "eni:origen", need: required, default: "1" }
  - { levels: expediente, term: "eni:id_tramite", need: required, from: [siaCode], inherit: true }
  - levels: expediente
    term: "eni:loc_archivo_central"
    need: required
    when: { element: carrier, is: [CD-ROM, DVD, Disco duro externo, Memoria USB, Caja, Otros] }
  - levels: expediente
    term: "eni:loc_archivo_general"
    need: required
    when: { element: carrier, is: [CD-ROM, DVD, Disco duro externo, Memoria USB, Caja, Otros] }

  - { levels: documento, term: "eni:origen", need: required }
  - { levels: documento, term: "eni:estado_elaboracion", need: required }
  - { levels: documento, term: "eni:tipo_doc_ENI", need: required }
  - { levels: documento, term: "eni:id_origen", need: required, when: { element: elaboration, is: [EE02, EE04] } }
  - { levels: documento, term: "eni:nombre_formato", need: required }
  - levels: documento
    term: "eni:extension_formato"
    need: advised
    from: [formatName]
    lookup:
      { PDF: .pdf, PDF/A: .pdf, XML: .xml, XSIG: .xsig, CSIG: .csig, TXT: .txt, RTF: .rtf, CSV: .csv,
        Comma Separated Values: .csv, HTML: .html, XHTML: .html, CSS: .css, MHTML: .mhtml, JPEG: .jpg, JPG: .jpg,
        PNG: .png, TIFF: .tiff, TIF: .tiff, SVG: .svg, ZIP: .zip, GZIP: .gz, GML: .gml, AVI: .avi, WebM: .webm,
        MP4: .mp4, MP3: .mp3, OGG: .ogg, OGG-Vorbis: .ogg, ODT: .odt, ODS: .ods, ODP: .odp, ODG: .odg, DOCX: .docx,
        XLSX: .xlsx, PPTX: .pptx, DOC: .doc, XLS: .xls, BIN: .bin }

  # The official client files a document with no signature as TF01, and TF01 with the profile A.
  - { levels: documento, term: "eni:tipoFirma", need: required, default: TF01 }
  - levels: documento
    term: "eni:perfil_firma"
    default: BES
    when: { element: signatureType, is: [TF02, TF03, TF04, TF05, TF06] }
  - { levels: documento, term: "eni:perfil_firma", need: required, default: A }
  # The server issues one on request, so it may still be missing here.
  - { levels: documento, term: "eni:csv", need: advised, pattern: "[0-9a-f]{64}", example: 64 hexadecimal digits }
